package binance

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"time"

	gobinance "github.com/adshao/go-binance/v2"

	"github.com/clipfolio/clipfolio/data"
)

// PageSize is the most candles that one request brings.
const PageSize = 1000

// ServerTime returns the exchange's clock.
func (c *Client) ServerTime(ctx context.Context) (data.Time, error) {
	return call(ctx, c, 1, func(ctx context.Context) (data.Time, error) {
		now, err := c.api.NewServerTimeService().Do(ctx)
		if err == nil && now <= 0 {
			err = malformed("it has no serverTime")
		}
		return data.Time(now), err
	})
}

// ClosedBefore returns the time before which every candle that opens has
// closed, given the server's time. It allows for Binance's database lagging.
func ClosedBefore(now data.Time, interval data.Interval) data.Time {
	const lag = 3 * time.Second
	return interval.Shift(now.Add(-lag), -1) + 1
}

// Page is all the candles that open in Covered.
type Page struct {
	Candles []data.Candle
	Covered data.Window
	// OffGrid holds the open times of candles that were left out for starting
	// between two bars. Moving one to a bar would show a price before it existed.
	OffGrid []data.Time
}

func (p *Page) add(c data.Candle, interval data.Interval) {
	switch {
	case !p.Covered.Contains(c.Time):
	case interval.OnGrid(c.Time):
		p.Candles = append(p.Candles, c)
	default:
		p.OffGrid = append(p.OffGrid, c.Time)
	}
}

// Candles passes a window's candles to yield, page by page and oldest first.
// A candle that is still forming comes like any other: see ClosedBefore.
func (c *Client) Candles(ctx context.Context, symbol data.Symbol, interval data.Interval, window data.Window, yield func(Page) error) error {
	for !window.Empty() {
		page, err := call(ctx, c, 2, func(ctx context.Context) (Page, error) {
			rows, err := c.api.NewKlinesService().Symbol(symbol.String()).Interval(interval.String()).
				StartTime(max(int64(window.From), 0)).EndTime(max(int64(window.To)-1, 0)).Limit(PageSize).Do(ctx)
			if err != nil {
				return Page{}, err
			}
			return newPage(rows, interval, window)
		})
		if err != nil {
			return fmt.Errorf("%s %s candles: %w", symbol, interval, err)
		}
		if err := yield(page); err != nil {
			return err
		}
		window.From = page.Covered.To
	}
	return nil
}

// newPage trusts only an empty reply to mean that the window holds no more, as a host may clamp the page size.
func newPage(rows []*gobinance.Kline, interval data.Interval, window data.Window) (Page, error) {
	page := Page{Covered: window, Candles: make([]data.Candle, 0, len(rows))}
	var last data.Time
	for _, row := range rows {
		candle, err := parseCandle(data.Time(row.OpenTime), row.Open, row.High, row.Low, row.Close, row.Volume, row.QuoteAssetVolume)
		if err != nil {
			return Page{}, err
		}
		if candle.Time <= last || candle.Time < interval.Floor(window.From) || candle.Time > interval.Ceil(window.To) {
			return Page{}, malformed("a candle at %d ms is out of order or was not asked for", row.OpenTime)
		}
		last = candle.Time
		page.add(candle, interval)
	}
	if len(rows) > 0 {
		if last < window.From {
			return Page{}, malformed("its candles end before %s, which was asked for", window.From)
		}
		page.Covered.To = min(window.To, last+1)
		if interval.OnGrid(last) {
			page.Covered.To = min(window.To, interval.Shift(last, 1))
		}
	}
	return page, nil
}

// parseCandle reads the open, high, low, close, volume and quote volume.
func parseCandle(at data.Time, cells ...string) (data.Candle, error) {
	var v [6]float64
	for i, cell := range cells {
		var err error
		if v[i], err = parseAmount(cell); err == nil && i < 4 {
			err = data.CheckPrice(v[i])
		}
		if err != nil {
			return data.Candle{}, malformed("in the candle at %s, %v", at, err)
		}
	}
	return data.Candle{Time: at, Open: v[0], High: v[1], Low: v[2], Close: v[3], Volume: v[4], QuoteVolume: v[5]}, nil
}

func parseAmount(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= 0) || math.IsInf(v, 1) {
		return 0, fmt.Errorf("%.40q is not an amount", text)
	}
	return v, nil
}
