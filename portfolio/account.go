// Package portfolio keeps holdings and turns target weights into fills. Its
// Trader is the one step that backtests and paper trading share.
package portfolio

import (
	"fmt"
	"math"

	"github.com/clipfolio/clipfolio/data"
)

// Terms are the money rules of a run.
type Terms struct {
	Cash     float64 `json:"cash"`     // at the start
	Fee      float64 `json:"fee"`      // share of each fill's value
	Slippage float64 `json:"slippage"` // share by which each fill's price is worse
}

// Check refuses terms that make no sense.
func (t Terms) Check() error {
	if !(t.Cash >= 1e-12 && t.Cash <= 1e18) {
		return fmt.Errorf("the starting cash must be above zero and at most 1e18, not %v", t.Cash)
	}
	if !(t.Fee >= 0 && t.Fee < 1 && t.Slippage >= 0 && t.Slippage < 1) {
		return fmt.Errorf("the fee and the slippage must be from 0 to under 1, not %v and %v", t.Fee, t.Slippage)
	}
	return nil
}

// rates are the cash that a unit of value brings when sold, and costs when bought.
func (t Terms) rates() (selling, buying float64) {
	return (1 - t.Slippage) * (1 - t.Fee), (1 + t.Slippage) * (1 + t.Fee)
}

// Fill is an executed order.
type Fill struct {
	Asset    int     `json:"asset"`    // index among the trader's assets
	Quantity float64 `json:"quantity"` // negative for a sale
	Price    float64 `json:"price"`    // after slippage, before the fee
	Fee      float64 `json:"fee"`      // in the quote currency
}

// Totals add up what trading has cost.
type Totals struct {
	Fees     float64
	Slippage float64 // what fills lost against the bar's open
	Turnover float64 // each trade's value as a share of the equity at the time
	Trades   int
	Skipped  int // orders under the exchange's minimum
}

// position is one asset's holding, with the scratch values of a rebalance.
type position struct {
	units float64
	mark  float64 // the last price seen
	spent float64 // all cash paid for the asset, less all cash it brought
	fees  float64
	rules data.Rules

	price  float64    // what a unit counts as in this rebalance; 0 if it cannot be traded
	held   float64    // units × price
	weight float64    // the target, renormalised over what can be traded
	rate   [2]float64 // cash per unit of value, when selling and when buying
	order  float64    // units to buy, or minus units to sell
}

// account is cash and holdings. Long only: neither goes below zero.
type account struct {
	terms     Terms
	cash      float64
	equity    float64 // at the latest marks, before any trade at them
	fresh     bool    // every asset had a price at the latest marks, and nothing has traded since
	positions []position
	totals    Totals
	fills     []Fill
}

// mark values the holdings at new prices. An asset without one keeps its last.
func (a *account) mark(prices []float64) {
	equity, fresh, positions := a.cash, true, a.positions[:len(prices)]
	for i, price := range prices {
		p := &positions[i]
		if price > 0 {
			p.mark = price
		} else {
			fresh = false
		}
		equity += p.units * p.mark
	}
	a.equity, a.fresh = equity, fresh
}

func (a *account) apply(f Fill) {
	p := &a.positions[f.Asset]
	value := f.Quantity * f.Price
	a.fresh = false
	// Orders are sized to fit, so these floors only absorb the last bit of rounding.
	if a.cash -= value + f.Fee; a.cash < 0 {
		a.cash = 0
	}
	if p.units += f.Quantity; p.rules.Step > 0 {
		p.units = wholeSteps(math.Round(p.units/p.rules.Step), p.rules.Step)
	}
	p.spent += value + f.Fee
	p.fees += f.Fee
	a.totals.Fees += f.Fee
	a.totals.Slippage += f.Quantity * (f.Price - p.mark)
	a.totals.Turnover += math.Abs(value) / a.equity
	a.totals.Trades++
}

// wholeSteps multiplies so that 33 steps of 0.001 are the float nearest to 0.033.
func wholeSteps(count, step float64) float64 {
	if perUnit := math.Round(1 / step); math.Abs(perUnit*step-1) < 1e-12 {
		return count / perUnit
	}
	return count * step
}
