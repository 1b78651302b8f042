package backtest

import (
	"fmt"

	"github.com/clipfolio/clipfolio/data"
)

// Warnings says where the prices fall short of the window that was asked for.
func (p Period) Warnings() []string {
	var warnings []string
	bar := data.Time(p.panel.Interval)
	if p.Window.From-p.asked.From >= bar || p.asked.To-p.Window.To >= bar {
		warnings = append(warnings, fmt.Sprintf("the prices cover only %s of the window %s", p.Window, p.asked))
	}
	// An outage or two is routine. Weekends off, or a wrong interval, distort annual figures.
	if expected := int((p.Window.To - p.Window.From) / bar); p.Bars() < expected*95/100 {
		warnings = append(warnings, fmt.Sprintf("only %d of %d %s bars have prices, yet volatility and Sharpe assume trading around the clock",
			p.Bars(), expected, p.panel.Interval))
	}
	for column, symbol := range p.panel.Symbols {
		for _, fact := range p.shortfalls(column) {
			warnings = append(warnings, symbol.String()+" "+fact)
		}
	}
	return warnings
}

func (p Period) shortfalls(column int) []string {
	first, last := p.firstRow(column), p.end-1
	if first == p.end {
		return []string{"has no prices in the window"}
	}
	var facts []string
	if first > p.first {
		facts = append(facts, fmt.Sprintf("has no prices before %s, so nothing buys it earlier, and hold never does", p.panel.Times[first]))
	}
	if rise := p.listingRise(column, first); rise > 2 {
		facts = append(facts, fmt.Sprintf("rose %.1f times in its first candle, from a listing price that almost nobody could buy at, "+
			"so any profit from that candle is NOT REAL; leave it out with --skip-listing", rise))
	}
	if endings := p.endings([]int{column}); endings != nil {
		last = endings[0].lastRow
		facts = append(facts, fmt.Sprintf("has no prices after %s", p.panel.Times[last]))
	}
	missing := 0
	for row := first; row <= last; row++ {
		if p.panel.Bar(row).Opens[column] == 0 {
			missing++
		}
	}
	if missing > 0 {
		facts = append(facts, fmt.Sprintf("has no candle at %d of its bars, where it keeps its last price", missing))
	}
	return facts
}

// listingRise is how far an asset moved in a row's candle if that is its first, and else 0.
func (p Period) listingRise(column, row int) float64 {
	for earlier := row - 1; earlier >= 0; earlier-- {
		if p.panel.Bar(earlier).Opens[column] > 0 {
			return 0
		}
	}
	after := p.panel.Closes(row)[column]
	if after == 0 && row+1 < len(p.panel.Times) {
		after = p.panel.Bar(row + 1).Opens[column]
	}
	return after / p.panel.Bar(row).Opens[column]
}
