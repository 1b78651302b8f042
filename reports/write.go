package reports

import (
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/clipfolio/clipfolio/internal/describe"
	"github.com/clipfolio/clipfolio/internal/doc"
)

// Options say how to write a report.
type Options struct {
	// Format is "table" (the default), "json", "csv" or "markdown". A table and
	// CSV leave out the warnings, which belong on standard error.
	Format string
	// Color allows a terminal's escape codes in a table.
	Color bool
}

// Write renders the report.
func (r *Report) Write(w io.Writer, options Options) error {
	blocks := []doc.Block{doc.Heading(r.title()), r.facts(), r.profitTable(), doc.Heading("Final weights"), r.finalWeights()}
	if options.Format == "markdown" {
		blocks = append(blocks, describe.Warnings(r.Warnings)...)
	}
	return doc.Output[*Report]{Blocks: blocks, CSV: r.csv(), JSON: r}.Write(w, doc.Style{Format: options.Format, Color: options.Color})
}

func (r *Report) title() string {
	return fmt.Sprintf("%s, %s (%s of %s)", r.run.Title, r.window(), doc.Counted(r.Bars, "bar"), r.Interval)
}

func (r *Report) facts() doc.Facts {
	facts := doc.Facts{
		{Label: "Source", Value: r.Source},
		{Label: "Basket", Value: describe.Basket(r.run.Basket)},
		{Label: "Costs", Value: describe.Costs(r.Terms, r.run.Rounded, r.RiskFree)},
	}
	var skipped []string
	for _, result := range r.Results {
		if result.SkippedOrders > 0 {
			skipped = append(skipped, result.Strategy+" "+doc.Count(result.SkippedOrders))
		}
	}
	if skipped != nil {
		facts = append(facts, doc.Fact{Label: "Skipped", Value: "orders under the minimum: " + doc.List(skipped, len(skipped))})
	}
	return facts
}

func (f Figure) show(format func(float64) string) string {
	if !f.Defined {
		return doc.Dash
	}
	return format(f.Value)
}

func (f Figure) percent() string { return f.show(doc.Percent) }

// String writes the figure to two places, or a dash.
func (f Figure) String() string { return f.show(func(v float64) string { return doc.Number(v, 2) }) }

func (f Figure) exact() string {
	if !f.Defined {
		return ""
	}
	return doc.Exact(f.Value)
}

func (r *Report) profitTable() doc.Table {
	table := doc.Table{Header: []string{"Strategy", "Final value", "Growth", "Annual", "Volatility", "Sharpe", "Drawdown", "Fees", "Trades"}}
	for _, x := range r.Results {
		table.Add(x.Strategy, doc.Money(r.Cash).Of(x.FinalValue), describe.Growth(x.Growth), doc.Signed(x.AnnualReturn.percent()), x.Volatility.percent(),
			x.Sharpe.String(), doc.Percent(x.MaxDrawdown), doc.Money(r.Cash).Of(x.Fees), doc.Count(x.Trades))
	}
	return table
}

func (r *Report) finalWeights() doc.Facts {
	var facts doc.Facts
	for i, outcome := range r.run.Outcomes {
		result := r.Results[i]
		shares := []describe.Share{{Name: "cash", Weight: result.CashWeight}}
		for _, h := range outcome.Holdings {
			shares = append(shares, describe.Share{Name: h.Symbol.Base, Weight: result.FinalWeights[h.Symbol.String()]})
		}
		facts = append(facts, doc.Fact{Label: result.Strategy, Value: describe.Weights(shares, 12)})
	}
	return facts
}

func (r *Report) csv() doc.Table {
	table := doc.Table{Header: []string{
		"strategy", "final_value", "growth", "annual_return", "volatility", "sharpe", "max_drawdown", "fees", "trades",
		"skipped_orders", "from", "to", "interval", "source",
	}}
	for _, x := range r.Results {
		table.Add(x.Strategy, doc.Exact(x.FinalValue), doc.Exact(x.Growth), x.AnnualReturn.exact(), x.Volatility.exact(), x.Sharpe.exact(),
			doc.Exact(x.MaxDrawdown), doc.Exact(x.Fees), strconv.Itoa(x.Trades), strconv.Itoa(x.SkippedOrders),
			r.From.Format(time.RFC3339), r.To.Format(time.RFC3339), r.Interval.String(), r.Source)
	}
	return table
}
