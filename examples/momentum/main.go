// Momentum backtests a strategy of its own against holding, through Clipfolio's public packages.
//
//	go run ./examples/momentum PRICE-FILES-OR-FOLDERS…
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/pricefile"
	"github.com/clipfolio/clipfolio/portfolio"
	"github.com/clipfolio/clipfolio/portfolio/backtest"
	"github.com/clipfolio/clipfolio/reports"
	"github.com/clipfolio/clipfolio/strategy"
)

// momentum moves everything, every so many bars, to the coin that rose most since the last time. If none rose, it holds cash.
type momentum struct {
	strategy.NoWarmup
	every, bars int
	before      []float64
}

func (m *momentum) Decide(bar data.Bar, target []float64) bool {
	if m.bars++; (m.bars-1)%m.every != 0 {
		return false
	}
	best := 1.0
	for i, before := range m.before {
		if before > 0 && bar.Opens[i]/before > best { // a price of zero means no candle
			clear(target)
			best, target[i] = bar.Opens[i]/before, 1
		}
	}
	m.before = slices.Clone(bar.Opens)
	return true
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(paths []string, out io.Writer) error {
	if len(paths) == 0 {
		return errors.New("name some price files, such as one that 'fetch export' wrote")
	}
	assets, _, err := pricefile.Read(paths, nil, pricefile.Options{})
	if err != nil {
		return err
	}
	var series []data.Series
	for _, a := range assets {
		if a.Interval != assets[0].Interval || a.Basis != assets[0].Basis {
			return fmt.Errorf("%s and %s differ in interval, or in having opens", assets[0].Symbol, a.Symbol)
		}
		series = append(series, data.NewSeries(a.Symbol, a.Candles))
	}
	panel, err := data.NewPanel(assets[0].Interval, series...)
	if err != nil {
		return err
	}
	period, err := backtest.NewPeriod(panel, panel.Span())
	if err != nil {
		return err
	}
	spec, err := strategy.Parse("hold")
	if err != nil {
		return err
	}
	hold, err := spec.New(strategy.Market{Symbols: panel.Symbols, Interval: panel.Interval})
	if err != nil {
		return err
	}
	compared := reports.Run{Source: "files", Interval: panel.Interval, Times: period.Times(), Basket: panel.Symbols, Terms: portfolio.Terms{Cash: 10_000, Fee: 0.001}}
	for _, entry := range []portfolio.Entry{{Name: "momentum", Strategy: strategy.Banded{Strategy: &momentum{every: 7}, Band: 0.01}}, {Name: "hold", Strategy: hold}} {
		outcome, err := backtest.Run(panel, entry, backtest.Settings{Terms: compared.Terms})
		if err != nil {
			return err
		}
		compared.Outcomes = append(compared.Outcomes, outcome)
	}
	compared.Benchmark = &compared.Outcomes[1]
	report, err := reports.New(compared)
	if err != nil {
		return err
	}
	return report.Write(out, reports.Options{})
}
