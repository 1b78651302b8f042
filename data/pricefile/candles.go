package pricefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/clipfolio/clipfolio/data"
)

// extraction is a table whose layout, times and decimal mark are settled.
type extraction struct {
	*table
	layout
	options Options
	file    string
	times   []data.Time
	grid    grid
	decimal byte
	notes   []string

	adjusted bool // an adjusted close has been noted
}

func (t *table) assets(file string, options Options) (assets []Asset, err error) {
	x := extraction{table: t, options: options, file: file}
	if err := t.findHeader(); err != nil {
		return nil, err
	}
	if x.layout, err = t.findLayout(); err != nil {
		return nil, err
	}
	if err := x.checkWidths(); err != nil {
		return nil, err
	}
	parsed, err := t.readTimes(x.layout, options)
	if err != nil {
		return nil, err
	}
	var note string
	if x.times, x.grid, note, err = t.barTimes(x.layout, parsed); err != nil {
		return nil, err
	} else if note != "" {
		x.note("%s", note)
	}
	if x.decimal, err = t.findDecimal(x.layout, options.Decimal); err != nil {
		return nil, err
	}
	for _, name := range x.wordColumns {
		x.note("left out the column %.40q, which holds no numbers", name)
	}
	if x.unread != nil {
		x.note("left out the columns %.200q, as another is named like a price; if they are assets, rename that one", x.unread)
	}
	x.dropStrays()
	for _, g := range x.groups {
		read, err := x.readGroup(g)
		if err != nil {
			return nil, err
		}
		assets = append(assets, read...)
	}
	if len(assets) == 0 {
		return nil, fmt.Errorf("%w: its price cells are all empty", errNotPrices)
	}
	if x.wide && looksLikeCandles(assets) {
		return nil, errors.New("its columns look like one asset's candles, but their names are unknown; name them open, high, low and close")
	}
	for i := range assets {
		assets[i].Notes = append(assets[i].Notes, x.notes...)
		if name := assets[i].Symbol.Base; x.guessedCodePage && len(name) > utf8.RuneCountInString(name) {
			assets[i].Notes = append(assets[i].Notes, fmt.Sprintf("%s: it is not UTF-8, so the name %s was read as Windows-1252", file, name))
		}
	}
	return assets, nil
}

func (x *extraction) note(format string, args ...any) {
	x.notes = append(x.notes, x.file+": "+fmt.Sprintf(format, args...))
}

// checkWidths catches cells that have slid into the wrong column, as after an unquoted 1,234.5, and a file that was cut short.
func (x *extraction) checkWidths() error {
	width := max(len(x.header), x.rows[0].width)
	if x.header != nil {
		width = len(x.header)
	}
	needed := 0
	for _, g := range x.groups {
		needed = max(needed, slices.Max(g.columns[:])+1)
	}
	for i, r := range x.rows {
		if len(r.cells) > width {
			return x.fault(r, width, fmt.Errorf("the row has more than %d cells; quote any number that holds the delimiter", width))
		}
		// Some programs leave off a row's empty cells, but a short last row is more likely a broken download.
		if cut := i == len(x.rows)-1 && i > 0 && x.rows[i-1].width >= needed && !x.wide; cut && !x.typed && r.width < needed {
			return x.fault(r, r.width, errors.New("the row ends early; the file may have been cut short"))
		}
	}
	return nil
}

func (x *extraction) dropStrays() {
	if x.grid.interval == 0 {
		x.grid.interval = intervalOfFile(x.file)
		return
	}
	kept, firstStray := 0, 0
	for i, t := range x.times {
		if x.grid.holds(t) {
			x.rows[kept], x.times[kept] = x.rows[i], t
			kept++
		} else {
			firstStray = cmp.Or(firstStray, x.rows[i].number)
		}
	}
	if kept < len(x.rows) {
		x.note("left out %d of %d rows that fall between %s bars, the first on %s %d", len(x.rows)-kept, len(x.rows), x.grid.interval, x.unit, firstStray)
	}
	x.rows, x.times = x.rows[:kept], x.times[:kept]
}

// readGroup returns one asset, or one for each symbol of a long table.
func (x *extraction) readGroup(g group) ([]Asset, error) {
	var assets []Asset
	byLabel := map[string]int{}
	for i, r := range x.rows {
		label := g.label
		if x.symbol >= 0 && label == "" {
			if label = r.cell(x.symbol); label == "" {
				return nil, x.fault(r, x.symbol, errors.New("the symbol is missing"))
			}
		}
		index, seen := byLabel[label]
		candle, column, err := x.candle(g, r, !seen)
		if err != nil {
			return nil, err
		} else if column < 0 {
			continue
		}
		if !seen {
			asset, err := x.newAsset(g, label, column)
			if err != nil {
				return nil, x.fault(r, max(x.symbol, 0), err)
			}
			index, byLabel[label], assets = len(assets), len(assets), append(assets, asset)
		}
		a := &assets[index]
		if open := g.columns[openRole]; open >= 0 && (column == open) != (a.Basis == data.AtOpen) {
			if column == open { // it is the earlier rows that lack one
				r = x.rows[slices.IndexFunc(x.rows, func(r row) bool { return r.number == int(a.lines[0]) })]
			}
			return nil, x.fault(r, open, errors.New("some rows have an open and this one only a close; fill it in, or remove the column"))
		}
		candle.Time = x.times[i]
		a.Candles, a.lines = append(a.Candles, candle), append(a.lines, int32(r.number))
	}
	return assets, nil
}

func (x *extraction) newAsset(g group, label string, column int) (a Asset, err error) {
	a = Asset{Interval: x.grid.interval, file: x.file, Symbol: x.options.symbolOfFile(x.file), Basis: cmp.Or(x.options.Basis, data.Unstated)}
	if label != "" {
		named := a.Symbol
		if a.Symbol, err = x.options.symbol(label); a.Symbol.Quote == "" && a.Symbol.Base == named.Base {
			a.Symbol = named
		}
	}
	switch column {
	case g.columns[openRole]:
		a.Basis, a.Column = data.AtOpen, "the open column"
	case g.columns[closeRole]:
		a.Basis, a.Column = data.AtClose, "the close column"
	case g.columns[adjustedRole]:
		a.Basis, a.Column = data.AtClose, "the adjusted close column"
	default:
		if a.Column = "the price column"; x.wide {
			a.Column = "each asset's own column"
		}
		if normalize(row{cells: x.header}.cell(x.time)) == "snappedat" { // a snapshot is the price at that instant
			a.Basis = cmp.Or(x.options.Basis, data.AtOpen)
		}
	}
	return a, err
}

// candle reads a row, and returns the column of its price, or -1 if it has none.
func (x *extraction) candle(g group, r row, beforeListing bool) (c data.Candle, column int, err error) {
	price := func(column int) (v float64) {
		cell := r.cell(column)
		// NaN pads a table before an asset's listing. Later it may as well be a failed calculation.
		if err != nil || isMissing(cell) || beforeListing && len(x.groups) > 1 && strings.EqualFold(cell, "nan") {
			return 0
		}
		if v, err = parseNumber(cell, x.decimal); err == nil {
			err = data.CheckPrice(v)
		}
		if err != nil {
			err = x.fault(r, column, fmt.Errorf("%w; leave the cell empty if there is no price", err))
		}
		return v
	}
	volume := func(column int) (v float64) {
		if cell := r.cell(column); err == nil && !isMissing(cell) && !strings.EqualFold(cell, "nan") {
			if v, err = parseNumber(cell, x.decimal); err != nil || v < 0 {
				err = x.fault(r, column, errors.New("it is not a volume"))
			}
		}
		return v
	}
	column = g.columns[openRole]
	c = data.Candle{
		Open: price(column), High: price(g.columns[highRole]), Low: price(g.columns[lowRole]), Close: price(g.single()),
		Volume: volume(g.columns[volumeRole]), QuoteVolume: volume(g.columns[quoteVolumeRole]),
	}
	if c.Open == 0 {
		c.Open, c.Close, column = c.Close, 0, g.single()
	}
	switch {
	case err != nil || c.Open == 0:
		return c, -1, err
	case x.positional && column == g.columns[openRole] && !inOrder(c):
		return c, -1, x.fault(r, column, errors.New("without a header the columns must be time, open, high, low, close, and these are not; add a header"))
	}
	x.noteAdjustment(g, r, c)
	return c, column, nil
}

func (x *extraction) noteAdjustment(g group, r row, c data.Candle) {
	if g.columns[adjustedRole] < 0 || c.Close == 0 || x.adjusted {
		return
	}
	if adjusted, err := parseNumber(r.cell(g.columns[adjustedRole]), x.decimal); err == nil && math.Abs(adjusted/c.Close-1) > 1e-3 {
		x.adjusted = true
		x.note("its adjusted close differs from its close, but the opens are used as they are, without dividends or splits")
	}
}

func inOrder(c data.Candle) bool {
	return c.High >= max(c.Open, c.Close) && c.Low <= min(c.Open, c.Close)
}

// looksLikeCandles reports whether four neighbouring "assets" behave as an open, a high, a low and a close.
func looksLikeCandles(assets []Asset) bool {
	for ; len(assets) >= 4; assets = assets[1:] {
		n, fits, ranged := len(assets[0].Candles), true, 0
		for i := 0; fits && i < n; i++ {
			var v [4]float64
			for k := range v {
				if len(assets[k].Candles) == n {
					v[k] = assets[k].Candles[i].Open
				}
			}
			if fits = v[2] > v[1]/3 && inOrder(data.Candle{Open: v[0], High: v[1], Low: v[2], Close: v[3]}); v[1] > v[2] {
				ranged++
			}
		}
		if fits && ranged >= 10 {
			return true
		}
	}
	return false
}
