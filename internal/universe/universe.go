// Package universe chooses coins by what was known before a window, so that a basket holds no hindsight.
package universe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/clipfolio/clipfolio/data"
)

// Days is how long before a window trading is counted.
const Days = 30

// Before returns the whole UTC days whose trading picks the basket for a window that starts at from.
func Before(from data.Time) data.Window {
	end := data.Day.Floor(from)
	return data.Window{From: data.Day.Shift(end, -Days), To: end}
}

// Coins leaves out stablecoins and leveraged tokens.
func Coins(symbols []data.Symbol) []data.Symbol {
	return slices.DeleteFunc(slices.Clone(symbols), func(s data.Symbol) bool { return s.Stable() || leveraged(s, symbols) })
}

// leveraged wants a real coin before the suffix, so that JUP and SYRUP stay.
func leveraged(s data.Symbol, all []data.Symbol) bool {
	const hadTokens = " BTC ETH BNB ADA LINK XTZ EOS TRX XRP DOT LTC UNI SXP FIL YFI BCH AAVE SUSHI XLM 1INCH "
	for _, suffix := range []string{"UP", "DOWN", "BULL", "BEAR", "3L", "3S", "5L", "5S"} {
		coin, ok := strings.CutSuffix(s.Base, suffix)
		if ok && (strings.Contains(hadTokens, " "+coin+" ") || len(coin) >= 3 && slices.Contains(all, data.Symbol{Base: coin, Quote: s.Quote})) {
			return true
		}
	}
	return s.Base == "BULL" || s.Base == "BEAR"
}

// Top returns the n most traded coins in the days before from, most traded first.
// A coin that had already stopped trading by then is left out; one that stopped later is not.
func Top(n int, from data.Time, symbols []data.Symbol, candles func(data.Symbol, data.Window) ([]data.Candle, error)) ([]data.Symbol, error) {
	window, volumes := Before(from), map[data.Symbol]float64{}
	last, newest := map[data.Symbol]data.Time{}, data.Time(0)
	coins := Coins(symbols)
	for _, coin := range coins {
		traded, err := candles(coin, window)
		if err != nil {
			return nil, err
		}
		for _, c := range traded {
			volumes[coin] += cmp.Or(c.QuoteVolume, c.Volume*cmp.Or(c.Close, c.Open))
			last[coin], newest = c.Time, max(newest, c.Time)
		}
	}
	coins = slices.DeleteFunc(coins, func(s data.Symbol) bool { return volumes[s] == 0 || last[s] < data.Day.Floor(newest) })
	if len(coins) == 0 {
		return nil, fmt.Errorf("top:%d needs trading volumes from %s, and there are none; start the window later, or name the coins", n, window)
	}
	slices.SortFunc(coins, func(a, b data.Symbol) int {
		return cmp.Or(cmp.Compare(volumes[b], volumes[a]), cmp.Compare(a.String(), b.String()))
	})
	return coins[:min(n, len(coins))], nil
}
