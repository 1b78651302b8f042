package store

import (
	"fmt"
	"slices"

	"github.com/clipfolio/clipfolio/data"
)

// Key names a series of candles. Rows of different sources are never in one series.
type Key struct {
	Source   string
	Symbol   data.Symbol
	Interval data.Interval
}

// Reader reads an open store.
type Reader struct {
	duck    *duck // nil if there is no store yet
	path    string
	keys    []Key
	catalog map[Key]*listing
}

type listing struct {
	id      int64
	basis   data.Basis
	checked []data.Window
}

func (r *Reader) failed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the store %s: %s", r.path, firstLine(err))
}

func (r *Reader) loadCatalog() error {
	r.catalog = map[Key]*listing{}
	const sql = `SELECT id::BIGINT, source::VARCHAR, base::VARCHAR, quote::VARCHAR, interval_ms::BIGINT,
		coalesce(from_ms, 0)::BIGINT, coalesce(to_ms, 0)::BIGINT, basis::BIGINT
		FROM series LEFT JOIN checked ON id = series_id WHERE interval_ms > 0 ORDER BY 2, 5, 3, 4, 6`
	return r.duck.query(sql, nil, func(c chunk) {
		for row, id := range column[int64](c, 0) {
			key := Key{c.text(1, row), data.Symbol{Base: c.text(2, row), Quote: c.text(3, row)}, column[data.Interval](c, 4)[row]}
			if r.catalog[key] == nil {
				r.keys, r.catalog[key] = append(r.keys, key), &listing{id: id, basis: column[data.Basis](c, 7)[row]}
			}
			if w := (data.Window{From: column[data.Time](c, 5)[row], To: column[data.Time](c, 6)[row]}); !w.Empty() {
				r.catalog[key].checked = append(r.catalog[key].checked, w)
			}
		}
	})
}

// Keys lists every series.
func (r *Reader) Keys() []Key { return slices.Clone(r.keys) }

// Checked returns the windows of a series that hold every candle its source has.
// A candle missing from one of them is a gap at the source, and is not worth asking for again.
func (r *Reader) Checked(key Key) []data.Window {
	if l := r.catalog[key]; l != nil {
		return slices.Clone(l.checked)
	}
	return nil
}

// Basis says what a series' Open prices are. It is zero for an unknown series.
func (r *Reader) Basis(key Key) data.Basis {
	if l := r.catalog[key]; l != nil {
		return l.basis
	}
	return 0
}

const inWindow = " FROM candle_rows WHERE series_id = ? AND open_time >= ? AND open_time < ?"

// scan selects from a series' rows in a window, oldest first. An unknown series has none.
func (r *Reader) scan(key Key, w data.Window, columns string, read func(chunk)) error {
	l := r.catalog[key]
	if l == nil {
		return nil
	}
	return r.failed(r.duck.query("SELECT "+columns+inWindow+" ORDER BY open_time", []parameter{integer(l.id), integer(w.From), integer(w.To)}, read))
}

// Series returns the opens and closes in a window.
func (r *Reader) Series(key Key, w data.Window) (data.Series, error) {
	room := 0
	for _, checked := range r.Checked(key) {
		room += key.Interval.Count(checked.Intersect(w))
	}
	room = min(room, 1<<24)
	s := data.Series{Symbol: key.Symbol, Times: make([]data.Time, 0, room), Opens: make([]float64, 0, room), Closes: make([]float64, 0, room)}
	err := r.scan(key, w, "open_time::BIGINT, open::DOUBLE, close::DOUBLE", func(c chunk) {
		s.Times = append(s.Times, column[data.Time](c, 0)...)
		s.Opens = append(s.Opens, column[float64](c, 1)...)
		s.Closes = append(s.Closes, column[float64](c, 2)...)
	})
	return s, err
}

// Candles returns the whole candles in a window.
func (r *Reader) Candles(key Key, w data.Window) ([]data.Candle, error) {
	candles, _, err := r.rows(key, w)
	return candles, err
}

func (r *Reader) rows(key Key, w data.Window) (candles []data.Candle, origins []Origin, err error) {
	const columns = "open_time::BIGINT, origin::BIGINT, open::DOUBLE, high::DOUBLE, low::DOUBLE, close::DOUBLE, volume::DOUBLE, quote_volume::DOUBLE"
	err = r.scan(key, w, columns, func(c chunk) {
		origins = append(origins, column[Origin](c, 1)...)
		v := amountColumns(c, 2)
		for i, t := range column[data.Time](c, 0) {
			candles = append(candles, data.Candle{Time: t, Open: v[0][i], High: v[1][i], Low: v[2][i], Close: v[3][i], Volume: v[4][i], QuoteVolume: v[5][i]})
		}
	})
	return candles, origins, err
}

// amountColumns returns the six columns from open to quote_volume.
func amountColumns(c chunk, first int) (columns [6][]float64) {
	for i := range columns {
		columns[i] = column[float64](c, first+i)
	}
	return columns
}

// Rules returns the trading rules that are stored for a source's symbols.
func (r *Reader) Rules(source string) (map[data.Symbol]data.Rules, error) {
	rules := map[data.Symbol]data.Rules{}
	if r.duck == nil {
		return rules, nil
	}
	const sql = "SELECT base::VARCHAR, quote::VARCHAR, step::DOUBLE, min_quantity::DOUBLE, min_notional::DOUBLE FROM rules WHERE source = ?"
	err := r.duck.query(sql, []parameter{text(source)}, func(c chunk) {
		for row := range c.rows {
			rules[data.Symbol{Base: c.text(0, row), Quote: c.text(1, row)}] = data.Rules{
				Step: column[float64](c, 2)[row], MinQuantity: column[float64](c, 3)[row], MinNotional: column[float64](c, 4)[row],
			}
		}
	})
	return rules, r.failed(err)
}

// ListedAsOf returns when Rules last took in all of a source's pairs in a quote currency, or zero.
func (r *Reader) ListedAsOf(source, quote string) (asOf data.Time, err error) {
	if r.duck == nil {
		return 0, nil
	}
	const sql = "SELECT coalesce(max(as_of_ms), 0)::BIGINT FROM listings WHERE source = ? AND quote = ?"
	err = r.duck.query(sql, []parameter{text(source), text(quote)}, func(c chunk) { asOf = column[data.Time](c, 0)[0] })
	return asOf, r.failed(err)
}
