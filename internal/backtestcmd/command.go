// Package backtestcmd is the backtest command.
package backtestcmd

import (
	"context"

	"github.com/clipfolio/clipfolio/internal/cli"
	"github.com/clipfolio/clipfolio/portfolio"
	"github.com/clipfolio/clipfolio/portfolio/backtest"
	"github.com/clipfolio/clipfolio/reports"
)

// Run is the program.
var Run = cli.Program[grammar]("backtest",
	"Replay history through portfolio strategies, after costs. Try 'backtest --demo' or 'backtest --year 2023'.")

type grammar struct {
	cli.CommonFlags
	cli.PlaceFlags

	Compare    compareCommand    `cmd:"" name:"run" default:"withargs" help:"Compare strategies on one window (the default)."`
	Strategies strategiesCommand `cmd:"" help:"List the strategies and their settings."`
}

type compareCommand struct {
	marketFlags
	cli.StrategyFlags
}

func (c *compareCommand) Run(ctx context.Context, console *cli.Console, g *grammar) error {
	m, err := c.load(ctx, console, g.PlaceFlags, demand{specs: c.Strategy})
	if err != nil {
		return err
	}
	outcomes := make([]portfolio.Outcome, len(m.specs))
	for i, spec := range m.specs {
		if outcomes[i], err = m.run(spec, m.settings); err != nil {
			return err
		}
	}
	report, err := reports.New(m.describe(outcomes))
	if err != nil {
		return err
	}
	console.Warn(report.Warnings...)
	return report.Write(console.Out, reports.Options{Format: g.Format, Color: console.Color()})
}

func (m *market) run(spec string, settings backtest.Settings) (portfolio.Outcome, error) {
	entry, err := m.field.Entry(spec)
	if err != nil {
		return portfolio.Outcome{}, cli.Usage(err)
	}
	return backtest.Run(m.panel, entry, settings)
}

func (m *market) describe(outcomes []portfolio.Outcome) reports.Run {
	return reports.Run{
		Source: m.source, Simulated: m.simulated, Interval: m.panel.Interval, Times: m.period.Times(), Basket: m.field.Basket,
		Terms: m.settings.Terms, Rounded: len(m.settings.Rules) > 0, RiskFree: m.field.RiskFree,
		Outcomes: outcomes, Warnings: append(m.warnings, m.period.Warnings()...),
	}
}
