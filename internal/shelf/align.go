package shelf

import (
	"fmt"
	"slices"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/internal/doc"
	"github.com/clipfolio/clipfolio/internal/resample"
)

func (s Shelf) withBasis(basis data.Basis) (names []string) {
	for _, item := range s {
		if item.Basis == basis {
			names = append(names, item.Symbol.String())
		}
	}
	return names
}

// Series reads picked items at an interval. Beside real opens, a close becomes the
// next bar's open: at its own bar it would be a price from the future.
func (s Shelf) Series(interval data.Interval, window data.Window) (all []data.Series, warnings []string, err error) {
	opens, closes, unstated := s.withBasis(data.AtOpen), s.withBasis(data.AtClose), s.withBasis(data.Unstated)
	if unstated != nil && len(unstated) < len(s) {
		return nil, nil, fmt.Errorf("nothing says whether the prices of %s are from the start or the end of each bar, and beside %s that matters; say which with --price-at open or --price-at close",
			doc.List(unstated, 3), slices.Concat(opens, closes)[0])
	}
	shift := closes != nil && (opens != nil || s.Intervals()[0] != interval)
	if shift {
		warnings = append(warnings, fmt.Sprintf("there are only closes for %s, so each is taken as the next bar's open", doc.List(closes, 5)))
	}
	for _, item := range s {
		if item.Interval == interval && s[0].Interval == interval && (item.Span.From-s[0].Span.From)%data.Time(interval) != 0 {
			return nil, nil, fmt.Errorf("the %s bars of %s and %s start at different times (%s and %s); if a file's times are local, name their zone with --timezone",
				interval, s[0].Symbol, item.Symbol, s[0].Span.From, item.Span.From)
		}
		lag := data.Time(0)
		if shift && item.Basis == data.AtClose {
			lag = data.Time(item.Interval)
		}
		series, err := item.read(interval, window, lag)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, series)
		for _, note := range item.Notes {
			if !slices.Contains(warnings, note) {
				warnings = append(warnings, note)
			}
		}
	}
	return all, warnings, s.checkBuiltBeside(interval)
}

// checkBuiltBeside refuses candles that were built on Binance's grid beside a file's own that are off it.
func (s Shelf) checkBuiltBeside(interval data.Interval) error {
	built := slices.IndexFunc(s, func(i Item) bool { return i.Interval != interval })
	off := slices.IndexFunc(s, func(i Item) bool { return i.Interval == interval && interval.Floor(i.Span.From) != i.Span.From })
	if built < 0 || off < 0 {
		return nil
	}
	return fmt.Errorf("the %s bars of %s start at other times (%s) than those built for %s; if its times are local, name their zone with --timezone",
		interval, s[off].Symbol, s[off].Span.From, s[built].Symbol)
}

func (i Item) read(interval data.Interval, window data.Window, lag data.Time) (data.Series, error) {
	if i.Interval == interval {
		series, err := i.series(data.Window{From: window.From - lag, To: window.To - lag})
		for k := 0; lag != 0 && k < len(series.Times); k++ {
			series.Times[k] += lag
		}
		return series, err
	}
	var built []data.Candle
	err := i.each(interval, window, lag, func(candles []data.Candle) error {
		built = append(built, candles...)
		return nil
	})
	return data.NewSeries(i.Symbol, built), err
}

// Each passes on an item's whole candles of an interval, some at a time.
func (i Item) Each(interval data.Interval, window data.Window, yield func([]data.Candle) error) error {
	if interval != i.Interval {
		if i.Basis != data.AtOpen {
			return fmt.Errorf("%s has no opens, so its %s candles cannot be joined into %s ones", i.Symbol, i.Interval, interval)
		}
		window.To = min(window.To, interval.Floor(i.Span.To))
	}
	return i.each(interval, window, 0, yield)
}

func (i Item) each(interval data.Interval, window data.Window, lag data.Time, yield func([]data.Candle) error) error {
	span := data.Window{From: i.Span.From + lag, To: i.Span.To + lag}
	if interval != i.Interval {
		// A first bar that the item joins late is left out: its open would be a later price.
		window = data.Window{From: interval.Ceil(max(window.From, span.From)), To: interval.Ceil(window.To)}
	}
	for part := range resample.Slices(window.Intersect(span), i.Interval, interval) {
		candles, err := i.candles(data.Window{From: part.From - lag, To: part.To - lag})
		if err != nil {
			return err
		}
		for k := range candles {
			candles[k].Time += lag
		}
		if interval != i.Interval {
			candles = resample.Candles(candles, interval, span.To)
		}
		if err := yield(candles); err != nil {
			return err
		}
	}
	return nil
}
