package history

import (
	"context"
	"errors"
	"fmt"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/binance"
	"github.com/clipfolio/clipfolio/data/store"
)

// worthArchive reports whether the archive takes fewer requests, or far less weight, than REST.
func worthArchive(interval data.Interval, window data.Window) bool {
	return interval <= data.Hour && interval.Count(window) > binance.PageSize
}

// archiveWalk takes what it can of one series from the archive: monthly files, then daily ones.
type archiveWalk struct {
	*download
	key  store.Key
	only bool // the exchange no longer lists the symbol, so REST cannot help

	covered []data.Window // by files, with no candle missing
	found   bool          // some file has come
	failed  bool          // some file that may exist has not
}

// window returns the parts of a window that are still to be asked for.
func (a *archiveWalk) window(ctx context.Context, w data.Window) ([]data.Window, error) {
	for at := w.From; at < w.To && ctx.Err() == nil && !a.archiveBroken.Load(); {
		month := binance.ArchiveFile{Symbol: a.key.Symbol, Interval: a.key.Interval, At: at, Monthly: true}
		part := w.Intersect(month.Span())
		at = part.To
		if !a.only && part.To-part.From < data.Time(data.Day) && a.key.Interval.Count(part) <= binance.PageSize {
			continue // one request brings such a sliver
		}
		// A month of second candles is millions of rows, so those come by the day.
		if a.key.Interval < data.Minute || !a.take(ctx, month, part) {
			a.days(ctx, part)
		}
	}
	return w.Without(a.covered), ctx.Err()
}

func (a *archiveWalk) days(ctx context.Context, w data.Window) {
	first, last := data.Day.Floor(w.From), data.Day.Floor(min(w.To, data.Day.Floor(a.now))-1)
	if a.key.Interval > data.Day || last < first {
		return
	}
	take := func(day data.Time) bool {
		return a.take(ctx, binance.ArchiveFile{Symbol: a.key.Symbol, Interval: a.key.Interval, At: day}, w)
	}
	// With nothing at either end, the coin was most likely not listed, and REST says so in one request.
	found := take(first)
	if last > first {
		found = take(last) || found
	}
	for day := data.Day.Shift(first, 1); found && day < last; day = data.Day.Shift(day, 1) {
		take(day)
	}
}

func (a *archiveWalk) take(ctx context.Context, file binance.ArchiveFile, w data.Window) (found bool) {
	if file.Span().To > a.now || a.archiveBroken.Load() || ctx.Err() != nil {
		return false
	}
	page, err := a.Client.Archived(ctx, file, w)
	switch {
	case err == nil:
		whole := wholeParts(page, a.key.Interval)
		a.covered, a.found = append(a.covered, whole...), true
		a.keep(batch{a.key, store.FromArchive, page, whole})
		return true
	case errors.Is(err, binance.ErrNotArchived) || ctx.Err() != nil:
		return false
	case errors.Is(err, binance.ErrDamagedFile):
		a.Log.Warn(fmt.Sprintf("left out the archive's %v", err))
	case !a.archiveBroken.Swap(true):
		a.Log.Warn(fmt.Sprintf("the archive failed on %v; going on by REST, which is slower", err))
	}
	a.failed = true
	return false
}

// wholeParts leaves out every day on which a file lacks a candle. The archive is known to
// have wrong rows around outages, so REST is asked for the day and not just the hole.
func wholeParts(page binance.Page, interval data.Interval) []data.Window {
	unit := data.Day
	if interval < data.Minute {
		unit = data.Minute
	}
	var holes []data.Window
	expected := interval.Ceil(page.Covered.From)
	reach := func(t data.Time) {
		if t > expected {
			holes = append(holes, data.Window{From: unit.Floor(expected), To: unit.Ceil(t)})
		}
		expected = interval.Shift(t, 1)
	}
	for _, c := range page.Candles {
		reach(c.Time)
	}
	reach(page.Covered.To)
	return page.Covered.Without(holes)
}
