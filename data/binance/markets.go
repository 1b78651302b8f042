package binance

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	gobinance "github.com/adshao/go-binance/v2"

	"github.com/clipfolio/clipfolio/data"
)

// Market is a pair as the exchange lists it today. Binance keeps no history of rules.
type Market struct {
	Symbol data.Symbol
	Status string
	Rules  data.Rules
}

// Trading reports whether orders are being taken. Any status that we do not know means no.
func (m Market) Trading() bool { return m.Status == "TRADING" }

// Markets returns those of the symbols that the exchange lists, delisted ones
// included. With no symbols it returns every pair.
func (c *Client) Markets(ctx context.Context, symbols ...data.Symbol) ([]Market, error) {
	markets, err := call(ctx, c, 20, func(ctx context.Context) ([]Market, error) {
		service := c.api.NewExchangeInfoService()
		if len(symbols) > 0 {
			service.Symbols(jsonEscaped(data.Names(symbols))...)
		}
		info, err := service.Do(ctx)
		if err != nil {
			return nil, err
		}
		return c.readMarkets(info, symbols)
	})
	switch {
	case err == nil:
		return markets, nil
	case !errors.Is(err, ErrUnknownSymbol):
		return nil, fmt.Errorf("trading rules: %w", err)
	case len(symbols) < 2:
		return nil, nil
	}
	// One unknown name fails the whole call, so halve the list until it is alone.
	for half := range slices.Chunk(symbols, (len(symbols)+1)/2) {
		found, err := c.Markets(ctx, half...)
		if err != nil {
			return nil, err
		}
		markets = append(markets, found...)
	}
	return markets, nil
}

// jsonEscaped makes up for go-binance, which pastes names between quotes as they are.
func jsonEscaped(names []string) []string {
	for i, name := range names {
		quoted, _ := json.Marshal(name)
		names[i] = string(quoted[1 : len(quoted)-1])
	}
	return names
}

func (c *Client) readMarkets(info *gobinance.ExchangeInfo, asked []data.Symbol) ([]Market, error) {
	if info.Symbols == nil {
		return nil, malformed("it lists no symbols")
	}
	for _, limit := range info.RateLimits {
		if limit.RateLimitType == "REQUEST_WEIGHT" && limit.Interval == "MINUTE" && limit.IntervalNum > 0 && limit.Limit >= limit.IntervalNum {
			c.budget.setLimit(int(limit.Limit / limit.IntervalNum))
		}
	}
	var markets []Market
	for _, listed := range info.Symbols {
		symbol := data.Symbol{Base: listed.BaseAsset, Quote: listed.QuoteAsset}
		if len(asked) > 0 {
			i := slices.IndexFunc(asked, func(s data.Symbol) bool { return s.String() == listed.Symbol })
			if i < 0 {
				continue
			}
			symbol = asked[i]
		}
		rules, err := readRules(listed)
		if err != nil {
			return nil, malformed("the filters of %s: %v", listed.Symbol, err)
		}
		markets = append(markets, Market{symbol, listed.Status, rules})
	}
	return markets, nil
}

// filter is the fields that we read. go-binance's accessors lack NOTIONAL and can panic.
type filter struct {
	StepSize         json.Number `json:"stepSize"`
	MinQty           json.Number `json:"minQty"`
	MinNotional      json.Number `json:"minNotional"`
	ApplyToMarket    *bool       `json:"applyToMarket"`
	ApplyMinToMarket *bool       `json:"applyMinToMarket"`
}

// readRules keeps the strictest of the limits that bind a market order.
func readRules(listed gobinance.Symbol) (rules data.Rules, err error) {
	raise := func(limit *float64, text json.Number) {
		if text != "" {
			v, parseErr := parseAmount(text.String())
			*limit, err = max(*limit, v), errors.Join(err, parseErr)
		}
	}
	for _, raw := range listed.Filters {
		kind, _ := raw["filterType"].(string)
		if !slices.Contains([]string{"LOT_SIZE", "MARKET_LOT_SIZE", "MIN_NOTIONAL", "NOTIONAL"}, kind) {
			continue
		}
		var f filter
		text, _ := json.Marshal(raw) // it came from JSON
		if err := json.Unmarshal(text, &f); err != nil {
			return rules, err
		}
		raise(&rules.Step, f.StepSize)
		raise(&rules.MinQuantity, f.MinQty)
		if (f.ApplyToMarket == nil || *f.ApplyToMarket) && (f.ApplyMinToMarket == nil || *f.ApplyMinToMarket) {
			raise(&rules.MinNotional, f.MinNotional)
		}
	}
	return rules, err
}
