package pricefile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/clipfolio/clipfolio/data"
)

// coinNames are the tickers of coins that sites name files after.
var coinNames = map[string]string{
	"BITCOIN": "BTC", "ETHEREUM": "ETH", "SOLANA": "SOL", "CARDANO": "ADA", "DOGECOIN": "DOGE", "LITECOIN": "LTC", "CHAINLINK": "LINK", "RIPPLE": "XRP",
}

// fillerWords in a file's name are not part of the asset's.
var fillerWords = strings.Fields(`BINANCE COINBASE KRAKEN BITSTAMP CRYPTO COINMARKETCAP COINGECKO YAHOO KLINES CANDLES OHLC OHLCV
	HISTORICAL HISTORY DATA PRICE PRICES DAILY HOURLY MINUTE MAX SPOT COPY EXPORT`)

// symbol reads a label in a file. Unlike what a user types, it implies no quote currency.
func (o Options) symbol(label string) (data.Symbol, error) {
	label = strings.ToUpper(strings.TrimSpace(label))
	if before, after, ok := strings.Cut(label, ":"); ok && strings.Contains(before, "/") {
		label = before // ccxt's BTC/USDT:USDT
	} else if ok && slices.Contains(fillerWords, before) {
		label = after // TradingView's BINANCE:BTCUSDT
	}
	if pair, err := data.ParseSymbol(strings.NewReplacer(" ", "/", "(", "", ")", "").Replace(label), ""); err == nil && pair.Quote != "" && strings.Count(label, " ") == 1 {
		return pair, nil // as in "BTC USD" or "BTC (USD)"
	}
	symbol, err := data.ParseSymbol(label, "")
	if err != nil || symbol.Quote != "" || symbol.Stable() {
		return symbol, err
	}
	for _, quote := range []string{strings.ToUpper(o.Quote), "USDT", "USDC", "FDUSD", "USD"} {
		if symbol, _ := data.ParseSymbol(label, quote); symbol.Base != label {
			return symbol, nil
		}
	}
	// These also end the names of wrapped coins, whose prefixes are short or known.
	for _, quote := range []string{"BTC", "ETH", "BNB", "EUR", "GBP", "JPY"} {
		if base, ok := strings.CutSuffix(label, quote); ok && len(base) >= 3 && !among("WST REN SOLV SFRX FRX ANKR", base) {
			return data.Symbol{Base: base, Quote: quote}, nil
		}
	}
	return data.Symbol{Base: cmp.Or(coinNames[label], label)}, nil
}

func nameWords(path string) (stem string, words []string) {
	stem = filepath.Base(path)
	for mayHoldPrices(stem) {
		stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	}
	return stem, strings.FieldsFunc(stem, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// symbolOfFile finds the asset in a name such as "BINANCE_BTCUSDT, 1D.csv" or "eth-usd-max.csv".
func (o Options) symbolOfFile(path string) data.Symbol {
	stem, words := nameWords(path)
	var kept []string
	for _, word := range words {
		_, notInterval := data.ParseInterval(word)
		word = strings.ToUpper(word)
		if notInterval != nil && !slices.Contains(fillerWords, word) && strings.ContainsFunc(word, unicode.IsLetter) {
			kept = append(kept, word)
		}
	}
	for i, word := range kept {
		if symbol, _ := o.symbol(word); symbol.Quote != "" {
			return symbol
		}
		if i+1 < len(kept) {
			if symbol, _ := o.symbol(cmp.Or(coinNames[word], word) + "/" + kept[i+1]); symbol.Quote == kept[i+1] {
				return symbol
			}
		}
	}
	if len(kept) == 1 {
		stem = kept[0]
	}
	symbol, err := o.symbol(stem)
	if err != nil {
		return data.Symbol{Base: "ASSET"}
	}
	return symbol
}

// intervalOfFile is the interval in a name such as BTCUSDT-1d-2023-01-05.zip, or 0.
func intervalOfFile(path string) data.Interval {
	_, words := nameWords(path)
	for _, word := range words {
		if interval, err := data.ParseInterval(word); err == nil {
			return interval
		}
	}
	return 0
}
