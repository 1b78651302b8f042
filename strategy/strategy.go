// Package strategy turns prices into target weights.
//
// A strategy is pushed one bar at a time and is never handed the panel, so it
// cannot see the future. Given the same bars and seed it makes the same
// decisions, so replaying prices rebuilds its state.
package strategy

import (
	"iter"

	"github.com/clipfolio/clipfolio/data"
)

// Strategy decides what to hold. In a bar, an open of zero means that the asset
// has no candle; at least one asset has one. A bar's prices must not be changed
// or kept after the call.
type Strategy interface {
	// Warmup is how many bars the strategy would like to see before it first decides.
	Warmup() int
	// Observe shows a warm-up bar. There are fewer than asked for if history is short.
	Observe(bar data.Bar)
	// Decide shows a bar that can be traded at. To trade, it fills target with
	// weights of at least 0 that sum to at most 1, the rest being cash, and
	// returns true. For no trade it returns false. target arrives all zero.
	Decide(bar data.Bar, target []float64) bool
}

// Noter is a Strategy with something to tell the reader of its results.
type Noter interface {
	Notes() []string
}

// Hindsight is a benchmark that is shown the whole window first. It cannot be traded, and every report says so.
type Hindsight interface {
	Strategy
	// Foresee gets the opens of every bar, then the final prices. A row is valid until the next.
	Foresee(prices iter.Seq[[]float64]) error
}

// Banded gives any strategy a no-trade band: its target is ignored while each
// weight, and that of cash, is within Band of it.
type Banded struct {
	Strategy
	Band float64
}

// Unwrap returns the strategy inside any band, and the band.
func Unwrap(s Strategy) (inner Strategy, band float64) {
	if banded, ok := s.(Banded); ok {
		return banded.Strategy, banded.Band
	}
	return s, 0
}

// NoWarmup gives a strategy that needs no history its Warmup and Observe methods.
type NoWarmup struct{}

// Warmup returns 0.
func (NoWarmup) Warmup() int { return 0 }

// Observe does nothing.
func (NoWarmup) Observe(data.Bar) {}

// Market is what a strategy may know before it has seen a price.
type Market struct {
	Symbols  []data.Symbol // the strategy's assets, in the order of its prices
	Interval data.Interval
	RiskFree float64 // a year
	Seed     uint64
}

// equalWeights shares everything among the assets that have a price.
func equalWeights(opens, target []float64) {
	priced := 0
	for _, price := range opens {
		if price > 0 {
			priced++
		}
	}
	share := 1 / float64(priced)
	for i, price := range opens {
		if price > 0 {
			target[i] = share
		}
	}
}

// schedule is due at the first bar and then every so many; with 0, never again.
type schedule struct {
	every, wait int
}

func (s *schedule) due() bool {
	due := s.wait == 0
	if due {
		s.wait = s.every
	}
	s.wait--
	return due
}
