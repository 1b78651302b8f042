package backtestcmd

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/internal/cli"
	"github.com/clipfolio/clipfolio/internal/demo"
	"github.com/clipfolio/clipfolio/internal/doc"
	"github.com/clipfolio/clipfolio/internal/history"
	"github.com/clipfolio/clipfolio/internal/lineup"
	"github.com/clipfolio/clipfolio/portfolio/backtest"
)

// maxCandles keeps a run within about 8 GB.
const maxCandles = 200_000_000

// marketFlags say which prices to replay, and on what terms.
type marketFlags struct {
	cli.WindowFlags
	cli.BasketFlags
	Prices []string `group:"Market" sep:"none" xor:"source" placeholder:"PATH" help:"Read a price file or folder instead of the store; repeatable."`
	Demo   bool     `group:"Market" xor:"source" help:"Use a simulated market: no network and no store."`
	cli.MoneyFlags
	Delisted string `group:"Money" enum:"last,zero" default:"last" help:"Value a coin whose prices end early at its last price, or at zero."`
	Seed     uint64 `default:"1" help:"Seed of everything random."`
}

// demand is what a command is going to run, which decides the assets and warm-up to load.
type demand struct {
	specs []string // nil means the default comparison
}

// market is prices, and everything else that a run needs but a strategy.
type market struct {
	specs     []string
	field     lineup.Field
	panel     *data.Panel
	period    backtest.Period
	settings  backtest.Settings
	source    string
	simulated bool
	warnings  []string
}

func (f *marketFlags) load(ctx context.Context, console *cli.Console, places cli.PlaceFlags, d demand) (*market, error) {
	m := &market{specs: d.specs, field: lineup.Field{Interval: cmp.Or(f.Interval, data.Day), Seed: f.Seed}}
	var err error
	if m.settings.Terms, m.field.RiskFree, err = f.Over(cli.DefaultTerms, 0); err != nil {
		return nil, err
	}
	m.settings.WriteOff = f.Delisted == "zero"
	if m.field.Basket, err = f.Basket(); err != nil {
		return nil, err
	}
	if _, err := lineup.Symbols(d.specs, f.Currency()); err != nil {
		return nil, cli.Usage(err)
	}
	var series []data.Series
	switch {
	case f.Demo:
		series, err = f.fromDemo(m)
	case f.Prices != nil:
		series, err = f.fromFiles(m)
	default:
		series, err = f.fromStore(ctx, console, places, m)
	}
	if err != nil {
		return nil, err
	}
	if m.panel, err = data.NewPanel(m.field.Interval, series...); err != nil {
		return nil, err
	}
	if f.Prices != nil {
		if m.settings.Window, err = f.Within(m.panel.Span()); err != nil {
			return nil, err
		}
	}
	if len(m.panel.Times) == 0 {
		return nil, fmt.Errorf("there are no %s prices from %s for %s; try a later window", m.field.Interval, m.settings.Window, doc.List(data.Names(m.field.Market), 5))
	}
	if m.period, err = backtest.NewPeriod(m.panel, m.settings.Window); err != nil {
		return nil, err
	}
	m.warnings = append(m.warnings, m.period.Warnings()...)
	return m, nil
}

// needed is the window to load: the one asked for, with warm-up.
func (m *market) needed() (data.Window, error) {
	window, err := m.field.Needed(m.specs, m.settings.Window)
	if err != nil {
		return window, cli.Usage(err)
	}
	if candles := m.field.Interval.Count(window) * len(m.field.Market); candles > maxCandles {
		return window, cli.Usagef("with warm-up that is %s candles, and a run takes at most %s; choose a longer --interval, a shorter window or fewer symbols",
			doc.Count(candles), doc.Count(maxCandles))
	}
	return window, nil
}

func (f *marketFlags) fromStore(ctx context.Context, console *cli.Console, places cli.PlaceFlags, m *market) ([]data.Series, error) {
	library, err := history.Open(places, console)
	if err != nil {
		return nil, err
	}
	if m.settings.Window, err = f.Past(); err != nil {
		return nil, err
	}
	if m.specs == nil {
		m.specs = lineup.DefaultOnExchange(m.field.Basket)
	}
	named, _ := lineup.Symbols(m.specs, m.field.Basket[0].Quote) // load has checked the specs
	m.field.Market = lineup.Join(m.field.Basket, named)
	if err := cli.OneCurrency(m.field.Market); err != nil {
		return nil, err
	}
	needed, err := m.needed()
	if err != nil {
		return nil, err
	}
	prices, err := library.Load(ctx, history.Request{Symbols: m.field.Market, Interval: m.field.Interval, Window: needed})
	if err != nil {
		return nil, history.Advice(err)
	}
	if !f.Fractional {
		m.settings.Rules = prices.Rules
	}
	m.source, m.warnings = prices.Source, append(m.warnings, prices.Warnings...)
	return prices.Series, nil
}

// choose settles the basket and the specs among the only assets that there are, and returns the indexes of those to load.
func (f *marketFlags) choose(m *market, available []data.Symbol) ([]int, error) {
	find := func(symbols []data.Symbol) (found []data.Symbol, err error) {
		for _, symbol := range symbols {
			i := symbol.Find(available)
			if i < 0 {
				return nil, fmt.Errorf("there are no prices for %s; there are for %s", symbol, doc.List(data.Names(available), 20))
			}
			found = lineup.Join(found, available[i:i+1])
		}
		return found, nil
	}
	var err error
	if m.field.Basket, err = find(m.field.Basket); err != nil {
		if f.Symbols != nil {
			return nil, err
		}
		m.field.Basket = available
	}
	if m.specs == nil {
		m.specs = lineup.DefaultAmong(available, m.field.Basket)
	}
	named, _ := lineup.Symbols(m.specs, cmp.Or(m.field.Basket[0].Quote, f.Currency()))
	if named, err = find(named); err != nil {
		return nil, err
	}
	m.field.Market = lineup.Join(m.field.Basket, named)
	indexes := make([]int, len(m.field.Market))
	for i, symbol := range m.field.Market {
		indexes[i] = slices.Index(available, symbol)
	}
	return indexes, nil
}

func (f *marketFlags) fromDemo(m *market) ([]data.Series, error) {
	m.source, m.simulated = fmt.Sprintf("%s, seed %d", demo.Label, f.Seed), true
	available := demo.Symbols(f.Currency())
	indexes, err := f.choose(m, available)
	if err != nil {
		return nil, cli.Usage(err)
	}
	if m.settings.Window, err = f.Past(); err != nil {
		return nil, err
	}
	needed, err := m.needed()
	if err != nil {
		return nil, err
	}
	all := demo.Series(f.Seed, f.Currency(), m.field.Interval, m.settings.Window.From, needed)
	var series []data.Series
	for _, i := range indexes {
		series = append(series, all[i])
	}
	return series, nil
}
