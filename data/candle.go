package data

import (
	"fmt"
	"math"
)

// Candle is the trading of one interval. Only Time and Open are certain: a
// price file may lack the rest, which is then zero.
type Candle struct {
	Time                   Time // when it opened
	Open, High, Low, Close float64
	Volume                 float64 // in the base asset
	QuoteVolume            float64
}

// SamePrices reports whether two candles agree on all four prices.
func (c Candle) SamePrices(other Candle) bool {
	return c.Open == other.Open && c.High == other.High && c.Low == other.Low && c.Close == other.Close
}

// Basis is when, in its bar, the price that a series gives as Open was taken.
type Basis int64

// A series without real opens has one price a bar, which is its close or does not say.
const (
	AtOpen Basis = iota + 1
	AtClose
	Unstated
)

func (b Basis) String() string {
	switch b {
	case AtOpen:
		return "open"
	case AtClose:
		return "close"
	}
	return "unstated"
}

// CheckPrice refuses what cannot be a price. The bounds are far beyond any real
// market, and keep products and ratios of prices finite.
func CheckPrice(price float64) error {
	switch {
	case price >= 1e-24 && price <= 1e24:
		return nil
	case math.IsNaN(price):
		return fmt.Errorf("a price must be a number, not %v", price)
	case price <= 0:
		return fmt.Errorf("a price must be above zero, not %v", price)
	}
	return fmt.Errorf("a price must be between 1e-24 and 1e24, not %v", price)
}

// Rules are an exchange's limits on a market order. Zero turns a limit off.
type Rules struct {
	Step        float64 `json:"step"`         // quantities are multiples of it
	MinQuantity float64 `json:"min_quantity"` // in the base asset
	MinNotional float64 `json:"min_notional"` // price times quantity
}

// Level is a quantity on offer at one price.
type Level struct {
	Price    float64 `json:"p"`
	Quantity float64 `json:"q"`
}

// Book is the top of an order book, best prices first. The zero Book has no quote.
type Book struct {
	Bids []Level `json:"bids,omitempty"`
	Asks []Level `json:"asks,omitempty"`
}

// Quoted reports whether both sides can be traded on: present, above zero and not crossed.
func (b Book) Quoted() bool {
	if len(b.Bids) == 0 || len(b.Asks) == 0 {
		return false
	}
	bid, ask := b.Bids[0], b.Asks[0]
	return CheckPrice(bid.Price) == nil && CheckPrice(ask.Price) == nil &&
		bid.Price <= ask.Price && bid.Quantity > 0 && ask.Quantity > 0
}

// Mid is halfway between the best bid and ask of a quoted book.
func (b Book) Mid() float64 { return (b.Bids[0].Price + b.Asks[0].Price) / 2 }
