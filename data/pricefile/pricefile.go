// Package pricefile reads the price files that people have. It goes by a file's
// structure, not by its vendor, and it refuses what it would have to guess.
package pricefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/internal/parallel"
)

// Limits on one file. They are far above real use: ten years of minute candles are under 800 MB.
const (
	MaxBytes     = 1 << 30 // on disk, and again unzipped
	MaxLineBytes = 1 << 20
	MaxCells     = 150_000_000
)

// parallelFiles is small because a file takes several times its size in memory while it is read.
const parallelFiles = 2

// DateOrder settles a date such as 03/04/2023.
type DateOrder string

// The orders of day, month and year.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// Options settle what a file leaves open. The zero value takes everything from the file.
type Options struct {
	// Quote is a currency to recognise at the end of a name, beside the dollars.
	Quote string
	// DateOrder and Decimal ('.' or ',') are needed only where nothing in a file shows them.
	DateOrder DateOrder
	Decimal   rune
	// Zone is that of times which name none. The default is UTC.
	Zone *time.Location
	// Basis says whether prices that are labelled neither open nor close are one or the other.
	Basis data.Basis
}

// Asset is one symbol's candles of one interval, oldest first. Where there is a single price, it is in Open.
type Asset struct {
	Symbol   data.Symbol
	Interval data.Interval
	Candles  []data.Candle
	Basis    data.Basis
	Column   string // the one that was taken as the price, in words
	// Notes tell of rows that were left out and of anything assumed.
	Notes []string

	file  string
	lines []int32 // of each candle
}

// Read reads files, and the price files in folders. From a folder it may leave
// out files that are named after other symbols than the wanted ones, if any are
// given. It also returns why it passed over each file that holds no prices.
func Read(paths []string, wanted []data.Symbol, options Options) (assets []Asset, skipped []string, err error) {
	options.Zone = cmp.Or(options.Zone, time.UTC)
	files, err := listFiles(paths, wanted, options)
	if err != nil {
		return nil, nil, err
	}
	skipped = make([]string, len(files))
	read, err := parallel.MapOn(context.Background(), parallelFiles, parallel.Silent, "", len(files), func(i int) ([]Asset, error) {
		assets, err := readFile(files[i].path, options)
		if files[i].inFolder && errors.Is(err, errNotPrices) {
			skipped[i], err = "skipped "+err.Error(), nil
		}
		return assets, err
	})
	if err != nil {
		return nil, nil, err
	}
	pieces, skipped := slices.Concat(read...), slices.DeleteFunc(skipped, func(why string) bool { return why == "" })
	if len(pieces) == 0 {
		return nil, nil, errors.New(strings.Join(append([]string{"found no prices in " + strings.Join(paths, ", ")}, skipped[:min(3, len(skipped))]...), "; "))
	}
	assets, err = merge(pieces)
	return assets, skipped, err
}

// merge joins the pieces of each symbol and interval, such as monthly files.
func merge(pieces []Asset) ([]Asset, error) {
	var groups [][]Asset
	// Pieces too short to show their interval go last, so that they can join one that does.
	slices.SortStableFunc(pieces, func(a, b Asset) int { return cmp.Compare(min(b.Interval, 1), min(a.Interval, 1)) })
	for _, piece := range pieces {
		i := slices.IndexFunc(groups, func(g []Asset) bool {
			return g[0].Symbol == piece.Symbol && (g[0].Interval == piece.Interval || piece.Interval == 0)
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], piece)
	}
	assets := make([]Asset, len(groups))
	for i, group := range groups {
		var err error
		if assets[i], err = join(group); err != nil {
			return nil, err
		}
	}
	return assets, nil
}

func join(pieces []Asset) (Asset, error) {
	type place struct{ piece, row int32 }
	whole := pieces[0]
	whole.Notes = nil
	rising := func(a, b data.Candle) int { return cmp.Compare(a.Time, b.Time+1) }
	if len(pieces) == 1 && whole.Interval != 0 && slices.IsSortedFunc(whole.Candles, rising) {
		whole.Notes, whole.lines = pieces[0].Notes, nil
		return whole, nil
	}
	var order []place
	for p, piece := range pieces {
		if piece.Basis != whole.Basis {
			return Asset{}, fmt.Errorf("%s is given by %s in %s and by %s in %s; use one of them", whole.Symbol, whole.Column, whole.file, piece.Column, piece.file)
		}
		whole.Notes = append(whole.Notes, piece.Notes...)
		for row := range piece.Candles {
			order = append(order, place{int32(p), int32(row)})
		}
	}
	candle := func(p place) data.Candle { return pieces[p.piece].Candles[p.row] }
	where := func(p place) string {
		return fmt.Sprintf("%s, line %d", pieces[p.piece].file, pieces[p.piece].lines[p.row])
	}
	slices.SortFunc(order, func(a, b place) int {
		return cmp.Or(cmp.Compare(candle(a).Time, candle(b).Time), int(a.piece-b.piece), int(a.row-b.row))
	})
	whole.Candles, whole.lines = make([]data.Candle, 0, len(order)), nil
	for i, p := range order {
		if i == 0 || candle(p).Time != candle(order[i-1]).Time {
			whole.Candles = append(whole.Candles, candle(p))
		} else if !candle(p).SamePrices(candle(order[i-1])) {
			return Asset{}, fmt.Errorf("%s has two different prices at %s: %s and %s; remove one", whole.Symbol, candle(p).Time, where(order[i-1]), where(p))
		}
	}
	if whole.Interval == 0 {
		if len(whole.Candles) < 2 {
			return Asset{}, fmt.Errorf("%s: one row does not show the interval; at least two are needed", whole.file)
		}
		g, err := findGrid(data.NewSeries(whole.Symbol, whole.Candles).Times)
		if err != nil {
			return Asset{}, fmt.Errorf("%s: %w", whole.file, err)
		}
		whole.Interval = g.interval
	}
	return whole, nil
}
