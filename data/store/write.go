package store

import (
	"fmt"
	"slices"

	"github.com/clipfolio/clipfolio/data"
)

// Origin is the way that a candle came. Of two for the same time, the greater is kept.
type Origin int64

// Binance's archive has known errors that its REST API does not.
const (
	FromFile    Origin = 1
	FromArchive Origin = 2
	FromREST    Origin = 3
)

// Writer changes an open store, and reads its own changes.
type Writer struct {
	*Reader
}

// Conflict is one time with two different sets of prices.
type Conflict struct {
	Stored, Given data.Candle
}

// Change is what a Put did.
type Change struct {
	Added     int
	Conflicts []Conflict
}

func (w *Writer) listing(key Key) (*listing, error) {
	if l := w.catalog[key]; l != nil {
		return l, nil
	}
	if key.Interval <= 0 {
		return nil, fmt.Errorf("%s has no interval", key.Symbol)
	}
	l := &listing{id: 1, basis: data.AtOpen}
	for _, other := range w.catalog {
		l.id = max(l.id, other.id+1)
	}
	w.keys, w.catalog[key] = append(w.keys, key), l
	return l, w.failed(w.duck.exec("INSERT INTO series VALUES (?, ?, ?, ?, ?, ?)",
		integer(l.id), text(key.Source), text(key.Symbol.Base), text(key.Symbol.Quote), integer(key.Interval), integer(l.basis)))
}

// SetBasis says what a series' Open prices are. The default is data.AtOpen.
func (w *Writer) SetBasis(key Key, basis data.Basis) error {
	l, err := w.listing(key)
	if err != nil {
		return err
	}
	l.basis = basis
	return w.failed(w.duck.exec("UPDATE series SET basis = ? WHERE id = ?", integer(basis), integer(l.id)))
}

// Put stores candles, which must be oldest first. A candle replaces a stored one
// of the same time unless that has a greater Origin.
func (w *Writer) Put(key Key, origin Origin, candles []data.Candle) (Change, error) {
	if len(candles) == 0 {
		return Change{}, nil
	}
	for i, c := range candles {
		if err := data.CheckPrice(c.Open); err != nil {
			return Change{}, fmt.Errorf("%s at %s: %w", key.Symbol, c.Time, err)
		}
		if i > 0 && c.Time <= candles[i-1].Time {
			return Change{}, fmt.Errorf("%s: %s does not come after %s", key.Symbol, c.Time, candles[i-1].Time)
		}
	}
	span := data.Window{From: candles[0].Time, To: candles[len(candles)-1].Time + 1}
	stored, storedOrigins, err := w.rows(key, span)
	if err != nil {
		return Change{}, err
	}
	l, err := w.listing(key)
	if err != nil {
		return Change{}, err
	}
	if len(stored) == 0 {
		return Change{Added: len(candles)}, w.append(l, candles, func(int) Origin { return origin })
	}
	merged, origins, conflicts := merge(stored, storedOrigins, candles, origin)
	change := Change{len(merged) - len(stored), conflicts}
	if slices.Equal(merged, stored) && slices.Equal(origins, storedOrigins) {
		return change, nil
	}
	if err := w.duck.exec("DELETE"+inWindow, integer(l.id), integer(span.From), integer(span.To)); err != nil {
		return Change{}, w.failed(err)
	}
	return change, w.append(l, merged, func(i int) Origin { return origins[i] })
}

// merge relies on every stored candle lying within the span of the given ones.
func merge(stored []data.Candle, storedOrigins []Origin, given []data.Candle, origin Origin) (merged []data.Candle, origins []Origin, conflicts []Conflict) {
	next := 0
	for _, c := range given {
		for ; next < len(stored) && stored[next].Time < c.Time; next++ {
			merged, origins = append(merged, stored[next]), append(origins, storedOrigins[next])
		}
		from := origin
		if next < len(stored) && stored[next].Time == c.Time {
			old := stored[next]
			if !old.SamePrices(c) {
				conflicts = append(conflicts, Conflict{old, c})
			}
			if storedOrigins[next] > origin {
				c, from = old, storedOrigins[next]
			}
			next++
		}
		merged, origins = append(merged, c), append(origins, from)
	}
	return merged, origins, conflicts
}

func (w *Writer) append(l *listing, candles []data.Candle, origin func(int) Origin) error {
	return w.failed(w.duck.appendRows("candle_rows", len(candles), func(c chunk, first int) {
		ids, times, origins, v := column[int64](c, 0), column[data.Time](c, 1), column[Origin](c, 2), amountColumns(c, 3)
		for i, k := range candles[first : first+c.rows] {
			ids[i], times[i], origins[i] = l.id, k.Time, origin(first+i)
			v[0][i], v[1][i], v[2][i], v[3][i], v[4][i], v[5][i] = k.Open, k.High, k.Low, k.Close, k.Volume, k.QuoteVolume
		}
	}))
}

// MarkChecked records that the series holds every candle that its source has in these windows.
func (w *Writer) MarkChecked(key Key, windows ...data.Window) error {
	l, err := w.listing(key)
	if err != nil {
		return err
	}
	l.checked = data.Union(append(l.checked, windows...))
	if err := w.duck.exec("DELETE FROM checked WHERE series_id = ?", integer(l.id)); err != nil {
		return w.failed(err)
	}
	return w.failed(w.duck.appendRows("checked", len(l.checked), func(c chunk, first int) {
		for i, window := range l.checked[first : first+c.rows] {
			column[int64](c, 0)[i], column[data.Time](c, 1)[i], column[data.Time](c, 2)[i] = l.id, window.From, window.To
		}
	}))
}

// PutRules replaces a symbol's trading rules.
func (w *Writer) PutRules(source string, symbol data.Symbol, rules data.Rules) error {
	name := []parameter{text(source), text(symbol.Base), text(symbol.Quote)}
	if err := w.duck.exec("DELETE FROM rules WHERE source = ? AND base = ? AND quote = ?", name...); err != nil {
		return w.failed(err)
	}
	return w.failed(w.duck.exec("INSERT INTO rules VALUES (?, ?, ?, ?, ?, ?)",
		append(name, double(rules.Step), double(rules.MinQuantity), double(rules.MinNotional))...))
}

// MarkListed records that the rules of all of a source's pairs in a quote currency are stored, as of a time.
func (w *Writer) MarkListed(source, quote string, asOf data.Time) error {
	return w.failed(w.duck.exec("INSERT INTO listings VALUES (?, ?, ?)", text(source), text(quote), integer(asOf)))
}
