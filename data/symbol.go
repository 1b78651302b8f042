package data

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Symbol names an asset and the currency that it is priced in, both in upper
// case. Quote is empty where a price file does not say.
type Symbol struct {
	Base  string `json:"base"`
	Quote string `json:"quote"`
}

// String spells the symbol as Binance does: ETHUSDT.
func (s Symbol) String() string { return s.Base + s.Quote }

// quoteCurrencies may follow a separator. Any other separator is part of a name, as in BRK-B.
var quoteCurrencies = []string{"USDT", "USDC", "USD", "FDUSD", "BUSD", "TUSD", "DAI", "EUR", "GBP", "TRY", "BRL", "JPY", "BTC", "ETH", "BNB"}

// ParseSymbol reads a coin or a pair. With quote USDT, "eth", "ETHUSDT",
// "ETH/USDT", "ETH_USDT" and "ETH-USDT" all mean the same.
func ParseSymbol(text, quote string) (Symbol, error) {
	name, quote := strings.ToUpper(strings.TrimSpace(text)), strings.ToUpper(quote)
	if name == "" {
		return Symbol{}, errors.New("a symbol is empty")
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(name, unicode.IsControl) {
		return Symbol{}, fmt.Errorf("symbol %q holds characters that are not text", text)
	}
	if cut := strings.LastIndexAny(name, "/-_"); cut > 0 {
		if given := name[cut+1:]; given != "" && (given == quote || slices.Contains(quoteCurrencies, given)) {
			return Symbol{name[:cut], given}, nil
		}
	}
	if base, _ := strings.CutSuffix(name, quote); base != "" {
		name = base
	}
	return Symbol{name, quote}, nil
}

// Find returns the index of the symbol that s stands for, or -1. An exact match
// wins. Failing that, ETHUSDT also finds the only ETH that is priced in some
// dollar or in nothing stated, so that one basket serves any vendor's files.
func (s Symbol) Find(among []Symbol) int {
	if i := slices.IndexFunc(among, func(o Symbol) bool { return o.String() == s.String() }); i >= 0 {
		return i
	}
	found := -1
	for i, other := range among {
		if other.Base == s.Base && SameMoney(s.Quote, other.Quote) || other.String() == s.Base {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}

// Stable reports whether the asset is a stablecoin or a national currency, of those that Binance has listed.
func (s Symbol) Stable() bool {
	const names = " USDT USDC BUSD TUSD FDUSD USDP USDS USDSB USDE USD1 BFUSD XUSD RLUSD PYUSD SUSD GUSD PAX DAI UST USTC EUR EURI AEUR GBP AUD BKRW "
	return strings.Contains(names, " "+s.Base+" ")
}

// SameMoney reports whether prices in two quote currencies can be added up: any dollar will do, as will none stated.
func SameMoney(a, b string) bool {
	return a == b || a == "" || b == "" || strings.Contains(a, "USD") && strings.Contains(b, "USD")
}

// Names returns the symbols as Binance spells them.
func Names(symbols []Symbol) []string {
	names := make([]string, len(symbols))
	for i, symbol := range symbols {
		names[i] = symbol.String()
	}
	return names
}
