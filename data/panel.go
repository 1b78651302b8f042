package data

import (
	"fmt"
	"slices"
)

// Series is one asset's prices, oldest first.
type Series struct {
	Symbol Symbol
	Times  []Time
	Opens  []float64
	Closes []float64 // nil, or zero for a candle, where only one price is known
}

// NewSeries keeps what a simulation needs of candles.
func NewSeries(symbol Symbol, candles []Candle) Series {
	n := len(candles)
	s := Series{symbol, make([]Time, n), make([]float64, n), make([]float64, n)}
	for i, c := range candles {
		s.Times[i], s.Opens[i], s.Closes[i] = c.Time, c.Open, c.Close
	}
	return s
}

// Bar is every asset's open at one time. Zero means that the asset has no candle there.
type Bar struct {
	Time  Time
	Opens []float64
}

// Break is a gap in an asset's candles after which its price has moved more
// than tenfold: the mark of a different coin under the same name.
type Break struct {
	Asset         int
	Before, After Time    // open times of the candles on either side
	Ratio         float64 // the price after over the price before
}

// IsBreak reports whether two prices on either side of a gap are too far apart to be one coin's.
func IsBreak(before, after float64) bool { return after > 10*before || before > 10*after }

// Panel is the prices of several assets on one time axis. It has a row wherever
// any asset has a candle. It is never changed, so runs may share it.
type Panel struct {
	Symbols  []Symbol
	Interval Interval
	Times    []Time
	Breaks   []Break

	opens, closes []float64 // row after row
}

// NewPanel aligns series. It refuses times out of order and impossible prices.
func NewPanel(interval Interval, series ...Series) (*Panel, error) {
	if interval <= 0 {
		return nil, fmt.Errorf("a panel needs a positive interval, not %d ms", int64(interval))
	}
	p := &Panel{Interval: interval}
	for _, s := range series {
		if slices.Contains(p.Symbols, s.Symbol) {
			return nil, fmt.Errorf("%s is given twice", s.Symbol)
		}
		if err := s.check(); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Symbol, err)
		}
		p.Symbols = append(p.Symbols, s.Symbol)
		p.Times = mergeTimes(p.Times, s.Times)
	}
	p.opens = make([]float64, len(p.Times)*len(series))
	p.closes = make([]float64, len(p.opens))
	for asset, s := range series {
		p.fill(asset, s)
	}
	return p, nil
}

func (s Series) check() error {
	if len(s.Opens) != len(s.Times) || s.Closes != nil && len(s.Closes) != len(s.Times) {
		return fmt.Errorf("%d times, but %d opens and %d closes", len(s.Times), len(s.Opens), len(s.Closes))
	}
	for i, t := range s.Times {
		if i > 0 && t <= s.Times[i-1] {
			return fmt.Errorf("%s does not come after %s", t, s.Times[i-1])
		}
		err := CheckPrice(s.Opens[i])
		if err == nil && s.Closes != nil && s.Closes[i] != 0 {
			err = CheckPrice(s.Closes[i])
		}
		if err != nil {
			return fmt.Errorf("at %s: %w", t, err)
		}
	}
	return nil
}

func mergeTimes(a, b []Time) []Time {
	if slices.Equal(a, b) {
		return a
	}
	merged := make([]Time, 0, max(len(a), len(b)))
	for len(a) > 0 && len(b) > 0 {
		next := min(a[0], b[0])
		merged = append(merged, next)
		if a[0] == next {
			a = a[1:]
		}
		if b[0] == next {
			b = b[1:]
		}
	}
	return append(append(merged, a...), b...)
}

func (p *Panel) fill(asset int, s Series) {
	row, last := 0, 0.0
	for i, t := range s.Times {
		for p.Times[row] < t {
			row++
		}
		if i > 0 && t-s.Times[i-1] > Time(p.Interval) && IsBreak(last, s.Opens[i]) {
			p.Breaks = append(p.Breaks, Break{asset, s.Times[i-1], t, s.Opens[i] / last})
		}
		cell := row*len(p.Symbols) + asset
		last = s.Opens[i]
		p.opens[cell] = last
		if s.Closes != nil && s.Closes[i] != 0 {
			last = s.Closes[i]
			p.closes[cell] = last
		}
	}
}

// Bar returns a row. Its prices are the panel's own and must not be changed.
func (p *Panel) Bar(row int) Bar {
	n := len(p.Symbols)
	return Bar{p.Times[row], p.opens[row*n : (row+1)*n : (row+1)*n]}
}

// Closes returns the closing prices of a row, zero where unknown. They must not be changed.
func (p *Panel) Closes(row int) []float64 {
	n := len(p.Symbols)
	return p.closes[row*n : (row+1)*n : (row+1)*n]
}

// Rows returns the rows [first, end) that open in w.
func (p *Panel) Rows(w Window) (first, end int) {
	first, _ = slices.BinarySearch(p.Times, w.From)
	end, _ = slices.BinarySearch(p.Times, w.To)
	return first, max(first, end)
}

// Span returns the widest window that the panel can value. A last row without
// closes has nothing after it, so it is the final valuation and not a bar.
func (p *Panel) Span() Window {
	last := len(p.Times) - 1
	if last < 0 {
		return Window{}
	}
	if slices.Max(p.Closes(last)) == 0 {
		return Window{p.Times[0], p.Times[last]}
	}
	return Window{p.Times[0], p.Interval.Shift(p.Times[last], 1)}
}
