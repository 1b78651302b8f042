package history

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/binance"
	"github.com/clipfolio/clipfolio/data/store"
	"github.com/clipfolio/clipfolio/internal/describe"
	"github.com/clipfolio/clipfolio/internal/doc"
)

const parallelSymbols = 4

// download fills gaps, a few symbols at a time. Whatever arrives is stored, even if the rest fails.
func (l *Library) download(ctx context.Context, gaps []gap) (added int, err error) {
	defer l.Client.Close()
	now, err := l.Client.ServerTime(ctx)
	if err != nil {
		return 0, err
	}
	markets, err := l.markets(ctx, gaps)
	if err != nil {
		return 0, err
	}
	total := 0
	for _, g := range gaps {
		for i := range g.windows {
			g.windows[i].To = min(g.windows[i].To, binance.ClosedBefore(now, g.key.Interval))
			total += g.key.Interval.Count(g.windows[i])
		}
	}
	l.Log.Info(fmt.Sprintf("downloading %s candles of %s from %s", gaps[0].key.Interval, doc.Counted(len(gaps), "symbol"), describe.Exchange(l.Client.Exchange())))
	advance, done := l.Progress("downloading", total)
	defer done()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	saver := newSaver(ctx, l, markets, stop)
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(parallelSymbols)
	for _, g := range gaps {
		workers.Go(func() error {
			return l.downloadSeries(ctx, g, func(origin store.Origin, page binance.Page) {
				saver.add(batch{g.key, origin, page})
				advance(g.key.Interval.Count(page.Covered))
			})
		})
	}
	err = workers.Wait()
	added, saveErr := saver.finish()
	if saveErr != nil {
		return added, saveErr
	}
	if err != nil && added > 0 {
		l.Log.Info(fmt.Sprintf("%s were saved; the same command resumes from there", doc.Counted(added, "candle")))
	}
	return added, err
}

// markets returns the symbols' rules, and refuses any that the exchange does not know.
func (l *Library) markets(ctx context.Context, gaps []gap) ([]binance.Market, error) {
	var symbols []data.Symbol
	for _, g := range gaps {
		symbols = append(symbols, g.key.Symbol)
	}
	var markets []binance.Market
	for some := range slices.Chunk(symbols, 100) {
		found, err := l.Client.Markets(ctx, some...)
		if err != nil {
			return nil, err
		}
		markets = append(markets, found...)
	}
	unknown := slices.DeleteFunc(symbols, func(s data.Symbol) bool {
		return slices.ContainsFunc(markets, func(m binance.Market) bool { return m.Symbol == s })
	})
	if len(unknown) > 0 {
		return nil, fmt.Errorf("%w %s on %s; check the spelling and --quote", binance.ErrUnknownSymbol, doc.List(data.Names(unknown), 10), describe.Exchange(l.Client.Exchange()))
	}
	return markets, nil
}

func (l *Library) downloadSeries(ctx context.Context, g gap, keep func(store.Origin, binance.Page)) error {
	for _, window := range g.windows {
		err := l.Client.Candles(ctx, g.key.Symbol, g.key.Interval, window, func(page binance.Page) error {
			keep(store.FromREST, page)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Advice adds the next things to try to an error that left a user without prices.
func Advice(err error) error {
	if !errors.Is(err, binance.ErrUnreachable) && !errors.Is(err, binance.ErrBlocked) && !errors.Is(err, ErrNotStored) {
		return err
	}
	return fmt.Errorf(`%w
Other ways to get prices:
  backtest --demo         a simulated market, with no network
  backtest --prices PATH  your own price files
  backtest --offline      what the store already holds
  --rest-url URL          another host, such as https://api.binance.com or https://api.binance.us`, err)
}
