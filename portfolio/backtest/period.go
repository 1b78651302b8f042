package backtest

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/clipfolio/clipfolio/data"
)

// Period is the part of a window that a panel covers.
type Period struct {
	// Window runs from the first bar to the final valuation.
	Window data.Window

	panel      *data.Panel
	asked      data.Window
	first, end int // rows
}

// NewPeriod fits a window to a panel. The zero window means the panel's Span.
func NewPeriod(panel *data.Panel, window data.Window) (Period, error) {
	if len(panel.Times) == 0 {
		return Period{}, errors.New("there are no prices")
	}
	if window == (data.Window{}) {
		window = panel.Span()
	}
	p := Period{panel: panel, asked: window}
	if p.first, p.end = panel.Rows(window); p.first == p.end {
		if span := panel.Span(); !span.Empty() {
			return Period{}, fmt.Errorf("there are no %s prices from %s; those at hand run from %s", panel.Interval, window, span)
		}
		return Period{}, fmt.Errorf("there is only one price, at %s; a backtest needs at least two", panel.Times[0])
	}
	p.Window = data.Window{From: panel.Times[p.first], To: window.To}
	if !p.endsOnABar() {
		p.Window.To = panel.Interval.Shift(panel.Times[p.end-1], 1)
	}
	return p, nil
}

// Bars is the number of times at which a strategy can trade.
func (p Period) Bars() int { return p.end - p.first }

// Times returns the time of each point of an equity curve.
func (p Period) Times() []data.Time {
	if p.endsOnABar() {
		return p.panel.Times[p.first : p.end+1]
	}
	return append(slices.Clip(p.panel.Times[p.first:p.end]), p.Window.To)
}

func (p Period) endsOnABar() bool {
	return p.end < len(p.panel.Times) && p.panel.Times[p.end] == p.asked.To
}

// finalPrices are the opens at the window's end, else the last bar's closes.
func (p Period) finalPrices() []float64 {
	prices := slices.Clone(p.panel.Closes(p.end - 1))
	if p.endsOnABar() {
		for i, open := range p.panel.Bar(p.end).Opens {
			prices[i] = cmp.Or(open, prices[i])
		}
	}
	return prices
}

// prices yields the opens of every bar, and then the final prices.
func (p Period) prices(yield func([]float64) bool) {
	for row := p.first; row < p.end; row++ {
		if !yield(p.panel.Bar(row).Opens) {
			return
		}
	}
	yield(p.finalPrices())
}

// Prices returns the panel's prices at each of Times, zero where an asset has none. They must not be changed.
func (p Period) Prices() iter.Seq[[]float64] { return p.prices }

// firstRow is where an asset is first priced in the period, or end if nowhere.
func (p Period) firstRow(column int) int {
	row := p.first
	for row < p.end && p.panel.Bar(row).Opens[column] == 0 {
		row++
	}
	return row
}

// ending is an asset whose prices stop before the period does.
type ending struct {
	asset, lastRow int
}

// endings lists them, earliest first. asset is an index into columns.
func (p Period) endings(columns []int) []ending {
	var endings []ending
	final := p.finalPrices()
	for asset, column := range columns {
		row := p.end - 1
		for row >= p.first && p.panel.Bar(row).Opens[column] == 0 {
			row--
		}
		if final[column] == 0 && row >= p.first && (row < p.end-1 || p.endsOnABar()) {
			endings = append(endings, ending{asset, row})
		}
	}
	slices.SortFunc(endings, func(a, b ending) int { return a.lastRow - b.lastRow })
	return endings
}

// checkBreaks refuses a run in which a holding could pass from one coin to another of the same name.
func (p Period) checkBreaks(columns []int) error {
	for _, b := range p.panel.Breaks {
		if slices.Contains(columns, b.Asset) && b.Before >= p.Window.From && b.After <= p.Window.To {
			return fmt.Errorf("%s has no prices after %s and comes back on %s at %.6g times the price, so it is a different "+
				"coin under the same name; leave it out, or keep the window to one side of the gap",
				p.panel.Symbols[b.Asset], b.Before, b.After, b.Ratio)
		}
	}
	return nil
}

// warmupBars returns the rows before the period, less the prices of any earlier coin that had an asset's name.
func (p Period) warmupBars(columns []int) func(row int) data.Bar {
	var hidden []data.Break
	for _, b := range p.panel.Breaks {
		if slices.Contains(columns, b.Asset) && b.Before < p.Window.From {
			hidden = append(hidden, b)
		}
	}
	if hidden == nil {
		return p.panel.Bar
	}
	return func(row int) data.Bar {
		bar := p.panel.Bar(row)
		bar.Opens = slices.Clone(bar.Opens)
		for _, b := range hidden {
			if bar.Time <= b.Before {
				bar.Opens[b.Asset] = 0
			}
		}
		return bar
	}
}
