package paper

import (
	"fmt"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/internal/doc"
	"github.com/clipfolio/clipfolio/reports"
)

// History replays the account for a report. As in a backtest, the window ends
// with a valuation at the latest open, before any trade at it.
func (a Account) History() (reports.Run, error) {
	var h history
	if _, err := a.read(h.apply); err != nil {
		return reports.Run{}, err
	}
	l := &h.ledger
	if l.bars == 0 {
		return reports.Run{}, fmt.Errorf("account %s has seen no bar yet", a.name)
	}
	// With a single bar there is no later open, so show the first purchases at the prices that there are.
	if l.bars == 1 {
		if err := h.settle(); err != nil {
			return reports.Run{}, err
		}
		for _, trader := range l.traders {
			trader.Value(l.bar.Opens)
		}
		h.note(l.next)
	}
	run := reports.Run{
		Title: "Paper account " + a.name, Source: l.header.source() + ", filled at the " + l.header.fill(), Simulated: l.header.Exchange == Simulated,
		Interval: l.header.Interval, Times: h.times, Basket: l.header.Basket,
		Terms: l.header.Terms, Rounded: !l.header.Fractional, RiskFree: l.header.RiskFree,
	}
	for i, trader := range l.traders {
		run.Outcomes = append(run.Outcomes, trader.Outcome(h.equity[i]))
	}
	if l.late > 0 {
		run.Warnings = append(run.Warnings, fmt.Sprintf("%s of %s passed while the account was not trading", doc.Count(l.late), doc.Counted(l.bars, "bar")))
	}
	if fills := h.unsettledFills(); fills > 0 {
		run.Warnings = append(run.Warnings, fmt.Sprintf("the report ends at the open of %s, before %s that 'paper status' counts", l.bar.Time, doc.Counted(fills, "fill")))
	}
	return run, nil
}

// history is a ledger that keeps every bar, and holds a bar's trades back until the next bar.
type history struct {
	ledger    ledger
	times     []data.Time
	equity    [][]float64
	unsettled []*record
}

func (h *history) apply(r *record) error {
	if r.Type == tradeRecord {
		h.unsettled = append(h.unsettled, r)
		return nil
	}
	if err := h.settle(); err != nil {
		return err
	}
	if err := h.ledger.apply(r); err != nil {
		return err
	}
	if r.Type == barRecord {
		h.note(r.Time)
	}
	return nil
}

func (h *history) settle() error {
	for _, r := range h.unsettled {
		if err := h.ledger.apply(r); err != nil {
			return err
		}
	}
	h.unsettled = h.unsettled[:0]
	return nil
}

func (h *history) note(at data.Time) {
	if h.equity == nil {
		h.equity = make([][]float64, len(h.ledger.traders))
	}
	h.times = append(h.times, at)
	for i, trader := range h.ledger.traders {
		h.equity[i] = append(h.equity[i], trader.Equity())
	}
}

func (h *history) unsettledFills() (fills int) {
	for _, r := range h.unsettled {
		fills += len(r.Trade.Fills)
	}
	return fills
}
