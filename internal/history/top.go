package history

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/store"
	"github.com/clipfolio/clipfolio/internal/universe"
)

// Top returns the n most traded of the exchange's coins in the days before from, delisted ones included.
func (l *Library) Top(ctx context.Context, n int, quote string, from data.Time) (top []data.Symbol, warnings []string, err error) {
	request := Request{Interval: data.Day, Window: universe.Before(from), skipUnknown: true}
	var current bool
	var gaps []gap
	rank := func(r *store.Reader) (err error) {
		if request.Symbols, current, err = l.storedPairs(r, quote, request.Window.To); err != nil {
			return err
		}
		if gaps = l.gaps(r, request); l.Offline || current && len(gaps) == 0 {
			top, err = l.rank(r, n, from, request.Symbols)
		}
		return err
	}
	if err := l.Store.Read(ctx, rank); err != nil || top != nil {
		if !current || len(gaps) > 0 {
			warnings = append(warnings, fmt.Sprintf("offline, so top:%d was picked from the coins in the store alone, which may hold hindsight", n))
		}
		return top, warnings, err
	}
	if !current {
		if err := l.storePairs(ctx, quote); err != nil {
			return nil, nil, err
		}
		if err := l.Store.Read(ctx, rank); err != nil || top != nil {
			return top, nil, err
		}
	}
	if _, err := l.Fetch(ctx, request); err != nil {
		return nil, nil, err
	}
	err = l.Store.Read(ctx, func(r *store.Reader) (err error) {
		top, err = l.rank(r, n, from, request.Symbols)
		return err
	})
	return top, nil, err
}

func (l *Library) rank(r *store.Reader, n int, from data.Time, symbols []data.Symbol) ([]data.Symbol, error) {
	return universe.Top(n, from, symbols, func(symbol data.Symbol, w data.Window) ([]data.Candle, error) {
		return newPlan(r, store.Key{Source: l.Client.Exchange(), Symbol: symbol, Interval: data.Day}, w).candles(r)
	})
}

// storedPairs returns the coins that the store knows of, and whether those were all that the exchange had at a time.
func (l *Library) storedPairs(r *store.Reader, quote string, at data.Time) (pairs []data.Symbol, current bool, err error) {
	rules, err := r.Rules(l.Client.Exchange())
	if err != nil {
		return nil, false, err
	}
	for _, key := range r.Keys() {
		if key.Source == l.Client.Exchange() {
			rules[key.Symbol] = data.Rules{} // a pair that survives only in the archive has none
		}
	}
	for symbol := range rules {
		if symbol.Quote == quote {
			pairs = append(pairs, symbol)
		}
	}
	slices.SortFunc(pairs, func(a, b data.Symbol) int { return strings.Compare(a.Base, b.Base) })
	asOf, err := r.ListedAsOf(l.Client.Exchange(), quote)
	return universe.Coins(pairs), asOf >= at, err
}

func (l *Library) storePairs(ctx context.Context, quote string) error {
	now, err := l.Client.ServerTime(ctx)
	if err != nil {
		return err
	}
	markets, err := l.Client.Markets(ctx)
	if err != nil {
		return err
	}
	return l.Store.Write(ctx, func(w *store.Writer) error {
		for _, m := range markets {
			if m.Symbol.Quote != quote {
				continue
			}
			if err := w.PutRules(l.Client.Exchange(), m.Symbol, m.Rules); err != nil {
				return err
			}
		}
		return w.MarkListed(l.Client.Exchange(), quote, now)
	})
}
