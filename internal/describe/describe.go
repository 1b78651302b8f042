// Package describe words the facts that several kinds of report share.
package describe

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/internal/doc"
	"github.com/clipfolio/clipfolio/internal/units"
	"github.com/clipfolio/clipfolio/portfolio"
)

// Basket lists the coins, naming their quote currency once if they share it.
func Basket(symbols []data.Symbol) string {
	const most = 30
	quote := symbols[0].Quote
	if quote == "" || slices.ContainsFunc(symbols, func(s data.Symbol) bool { return s.Quote != quote }) {
		return doc.List(data.Names(symbols), most)
	}
	coins := make([]string, len(symbols))
	for i, symbol := range symbols {
		coins[i] = symbol.Base
	}
	return doc.List(coins, most) + " (in " + quote + ")"
}

// Exchange gives the name that people know an exchange by.
func Exchange(source string) string {
	switch source {
	case "binance":
		return "Binance Spot"
	case "binance.us":
		return "Binance.US"
	case "binance-testnet":
		return "Binance testnet"
	}
	return source
}

// Span says how long a run was.
func Span(window data.Window, bars int, interval data.Interval) string {
	return fmt.Sprintf("%s (%s of %s)", window, doc.Counted(bars, "bar"), interval)
}

// Conditions head every report: where the prices are from, which coins, and on what terms.
func Conditions(source, basketLabel string, basket []data.Symbol, terms portfolio.Terms, rounded bool, riskFree float64) doc.Facts {
	return doc.Facts{
		{Label: "Source", Value: source},
		{Label: basketLabel, Value: Basket(basket)},
		{Label: "Costs", Value: costs(terms, rounded, riskFree)},
	}
}

func costs(terms portfolio.Terms, rounded bool, riskFree float64) string {
	quantities := "fractional quantities"
	if rounded {
		quantities = "exchange lot steps and minimums"
	}
	text := fmt.Sprintf("fee %s, slippage %s, %s; starting cash %s", units.Percent(terms.Fee), units.Percent(terms.Slippage), quantities, doc.Money(terms.Cash).Of(terms.Cash))
	if riskFree != 0 {
		text += "; risk-free rate " + units.Percent(riskFree)
	}
	return text
}

// Strategy labels one that knew the future.
func Strategy(name string, hindsight bool) string {
	if hindsight {
		return name + " (hindsight)"
	}
	return name
}

// Growth writes a multiple of the starting cash.
func Growth(v float64) string { return doc.Number(v, 3) + "×" }

// Share is a part of a portfolio.
type Share struct {
	Name   string
	Weight float64
}

// Weights lists the shares that do not round to nothing, largest first.
func Weights(shares []Share, most int) string {
	slices.SortStableFunc(shares, func(a, b Share) int { return cmp.Compare(b.Weight, a.Weight) })
	var parts []string
	for _, share := range shares {
		if share.Weight >= 0.0005 {
			parts = append(parts, share.Name+" "+doc.WholePercent(share.Weight))
		}
	}
	return cmp.Or(doc.List(parts, most), "nothing")
}

// Warnings is a section for documents that are read away from the terminal.
func Warnings(warnings []string) []doc.Block {
	if len(warnings) == 0 {
		return nil
	}
	blocks := []doc.Block{doc.Heading("Warnings")}
	for _, warning := range warnings {
		blocks = append(blocks, doc.Paragraph(warning+"."))
	}
	return blocks
}
