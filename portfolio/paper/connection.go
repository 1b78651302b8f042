package paper

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/binance"
)

const (
	// A stall this long means that the machine slept, and that whatever the socket holds is old.
	sleepGap = 15 * time.Second
	// statusEvery is how often the symbols' statuses and the exchange's clock are read again.
	statusEvery = 10 * time.Minute
	// maxPolls is how many bars in a row may come by REST before the socket is given up.
	maxPolls = 3
)

// connect trades for as long as one socket lasts. It always returns an error.
func (e *engine) connect(ctx context.Context) error {
	// Dial before catching up, so that no bar falls between the two.
	stream, err := e.Client.Stream(ctx, e.ledger.header.Market, e.Settings.Interval, e.timing.silence)
	if err != nil {
		return err
	}
	if err := e.synchronise(ctx); err != nil {
		stream.Close()
		return err
	}
	e.feed = startFeed(stream, len(e.halted), &e.clock)
	defer func() {
		e.feed.stop()
		e.feed, e.forming = nil, nil
	}()
	e.Log.Info("connected to the stream")
	if err := e.catchUp(ctx); err != nil {
		return err
	}
	return e.follow(ctx)
}

func (e *engine) follow(ctx context.Context) error {
	ticker := time.NewTicker(e.timing.tick)
	defer ticker.Stop()
	awake := e.clock.local()
	for polls := 0; polls < maxPolls; {
		var event binance.Event
		streamed, alive := false, true
		select {
		case <-ctx.Done():
			return ctx.Err()
		case event, alive = <-e.feed.openings:
			streamed = true
		case <-ticker.C:
		}
		var err error
		before := awake
		awake = e.clock.local()
		switch stall := age(before, awake); {
		case !alive:
			return e.feed.err
		case stall > sleepGap:
			return fmt.Errorf("the machine slept or stalled for %s", stall.Round(time.Second))
		case streamed:
			polls, err = 0, e.streamed(ctx, event)
		case e.overdue():
			polls, err = polls+1, e.poll(ctx)
		default:
			err = e.tend(ctx)
		}
		if err != nil {
			return err
		}
	}
	return errors.New("the socket brings no candles")
}

// overdue reports whether a bar should have opened a while ago, and nothing has been heard of it.
func (e *engine) overdue() bool {
	interval := e.Settings.Interval
	due := e.clock.now().Add(-2 * e.timing.grace)
	return e.forming == nil && due >= e.ledger.next && due >= e.polled.Add(2*e.timing.grace) &&
		(e.polled < e.ledger.next || due >= e.polled.Add(min(interval.Duration(), time.Minute)))
}

func (e *engine) poll(ctx context.Context) error {
	if err := e.synchronise(ctx); err != nil {
		return err
	}
	e.polled = e.clock.now()
	return e.catchUp(ctx)
}

// tend does what is due by the passing of time alone.
func (e *engine) tend(ctx context.Context) error {
	var err error
	switch now := e.clock.local(); {
	case e.forming != nil:
		if age(e.forming.since, now) >= e.timing.grace {
			err = e.finishBar(ctx)
		}
	case age(e.checkedAt, now) >= statusEvery:
		err = e.synchronise(ctx)
	case age(e.triedAt, now) >= e.timing.retry:
		err = e.fillPending(ctx)
	}
	if time.Since(e.shownAt) >= 4*e.timing.tick {
		e.show()
	}
	return err
}

// synchronise reads which symbols are trading, and the exchange's clock.
func (e *engine) synchronise(ctx context.Context) error {
	if err := e.checkStatuses(ctx); err != nil {
		return err
	}
	now, err := e.Client.ServerTime(ctx)
	if err == nil {
		e.clock.set(now)
	}
	return err
}

func (e *engine) checkStatuses(ctx context.Context) error {
	market := e.ledger.header.Market
	listed, err := e.Client.Markets(ctx, market...)
	if err != nil {
		return err
	}
	e.checkedAt = e.clock.local()
	for asset, symbol := range market {
		now := binance.Market{Status: "unlisted"}
		if i := slices.IndexFunc(listed, func(m binance.Market) bool { return m.Symbol == symbol }); i >= 0 {
			now = listed[i]
		}
		if now.Trading() && e.halted[asset] {
			e.Log.Info(symbol.String() + " is trading again")
		} else if !now.Trading() && !e.halted[asset] {
			e.Log.Warn(fmt.Sprintf("%s is not trading (its status is %s); holdings stay at their last price, and the other coins carry on", symbol, now.Status))
		}
		e.halted[asset] = !now.Trading()
	}
	return nil
}

// catchUp feeds the strategies the bars that were missed, without trading, and then deals with the current one.
func (e *engine) catchUp(ctx context.Context) error {
	for {
		now := e.clock.now()
		current := data.Window{From: max(e.ledger.next, e.Settings.Interval.Shift(now, -1)+1), To: now + 1}
		if err := e.backfill(ctx, current.From); err != nil {
			return err
		}
		bars := e.ledger.bars
		err := e.download(ctx, e.ledger.header.Market, current, func(bars []data.Bar) error {
			for asset, open := range bars[0].Opens {
				if err := e.opened(ctx, bars[0].Time, asset, open); err != nil {
					return err
				}
			}
			return nil
		})
		// A long backfill leaves the current bar behind, so go round again.
		switch {
		case err != nil:
			return err
		case e.clock.now().Sub(now) > time.Minute:
		case e.ledger.bars == bars:
			return e.fillPending(ctx) // the journal has the current bar, but may lack its trades
		default:
			return nil
		}
	}
}
