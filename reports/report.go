package reports

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/portfolio"
)

// Run is what was simulated, and how it came out.
type Run struct {
	Title     string // the default is "Backtest"
	Source    string // where the prices came from
	Simulated bool   // the prices are not real
	Interval  data.Interval
	Times     []data.Time // of each point of the equity curves
	Basket    []data.Symbol
	Terms     portfolio.Terms
	Rounded   bool    // orders followed the exchange's rules
	RiskFree  float64 // a year
	Outcomes  []portfolio.Outcome
	Warnings  []string
}

// Report is a measured run. It marshals to the JSON that the commands print.
type Report struct {
	Source    string        `json:"source"`
	Simulated bool          `json:"simulated"`
	From      time.Time     `json:"from"`
	To        time.Time     `json:"to"`
	Interval  data.Interval `json:"interval"`
	Bars      int           `json:"bars"`
	Symbols   []string      `json:"symbols"`
	portfolio.Terms
	Fractional bool     `json:"fractional"`
	RiskFree   float64  `json:"risk_free"`
	Warnings   []string `json:"warnings"`
	Results    []Result `json:"results"`

	run Run
}

// Result is one strategy's line of a report.
type Result struct {
	Strategy   string  `json:"strategy"`
	FinalValue float64 `json:"final_value"`
	Metrics
	Fees          float64            `json:"fees"`
	Trades        int                `json:"trades"`
	SkippedOrders int                `json:"skipped_orders"`
	FinalWeights  map[string]float64 `json:"final_weights"` // by symbol
	CashWeight    float64            `json:"cash_weight"`
}

// New measures a run.
func New(run Run) (*Report, error) {
	if len(run.Times) < 2 || len(run.Outcomes) == 0 || run.Interval <= 0 {
		return nil, errors.New("a report needs an interval, a strategy and at least one bar")
	}
	run.Title = cmp.Or(run.Title, "Backtest")
	r := &Report{
		Source: run.Source, Simulated: run.Simulated,
		From: run.Times[0].UTC(), To: run.Times[len(run.Times)-1].UTC(), Interval: run.Interval, Bars: len(run.Times) - 1,
		Symbols: data.Names(run.Basket), Terms: run.Terms, Fractional: !run.Rounded, RiskFree: run.RiskFree,
		Warnings: append([]string{}, run.Warnings...), run: run,
	}
	for _, outcome := range run.Outcomes {
		if len(outcome.Equity) != len(run.Times) {
			return nil, fmt.Errorf("%s has %d equity points for %d times", outcome.Name, len(outcome.Equity), len(run.Times))
		}
		r.Results = append(r.Results, newResult(outcome, r.calendar()))
		r.Warnings = append(r.Warnings, outcome.Warnings...)
	}
	r.Warnings = slices.Compact(r.Warnings)
	return r, nil
}

func (r *Report) window() data.Window { return data.Window{From: data.At(r.From), To: data.At(r.To)} }

func (r *Report) calendar() Calendar { return NewCalendar(r.Interval, r.window(), r.RiskFree) }

// NewCalendar returns the calendar of a curve that spans a window, in years of 365 days.
func NewCalendar(interval data.Interval, window data.Window, riskFree float64) Calendar {
	return Calendar{interval.PerYear(), float64(window.To-window.From) / float64(365*data.Day), riskFree}
}

func newResult(o portfolio.Outcome, calendar Calendar) Result {
	result := Result{
		Strategy: o.Name, FinalValue: o.Equity[len(o.Equity)-1], Metrics: Measure(o.Equity, calendar),
		Fees: o.Totals.Fees, Trades: o.Totals.Trades, SkippedOrders: o.Totals.Skipped, FinalWeights: map[string]float64{},
	}
	for _, h := range o.Holdings {
		result.FinalWeights[h.Symbol.String()] = figure(h.Value() / result.FinalValue).Value
	}
	result.CashWeight = figure(o.Cash / result.FinalValue).Value
	return result
}
