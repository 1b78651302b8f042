package paper

import (
	"sync"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/binance"
)

// maxLag is how far behind the exchange's clock the stream may run before its quotes count as stale.
const maxLag = 5 * time.Second

// feed reads a stream in a goroutine of its own, so that a slow disk or request never holds up a pong.
type feed struct {
	stream *binance.Stream
	clock  *clock
	// openings has the first frame of each symbol's each candle. It is closed, with err set, when the stream ends.
	openings chan binance.Event
	err      error

	mu      sync.Mutex
	quotes  []quote
	candles []data.Candle // the first frame of each asset's latest
	heard   time.Time     // of the latest frame that was not lagging
	lagging bool
}

type quote struct {
	book    data.Book
	arrived time.Time
}

func startFeed(stream *binance.Stream, assets int, clock *clock) *feed {
	f := &feed{stream: stream, clock: clock, openings: make(chan binance.Event, 64*assets), quotes: make([]quote, assets), candles: make([]data.Candle, assets)}
	go f.read()
	return f
}

func (f *feed) read() {
	defer close(f.openings)
	for {
		event, err := f.stream.Next()
		if err != nil {
			f.err = err
			return
		}
		if f.note(event) {
			f.openings <- event
		}
	}
}

// note reports whether the event opens a new candle.
func (f *feed) note(event binance.Event) (opens bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	now := f.clock.local()
	if event.Book == nil {
		if opens = event.Candle.Time > f.candles[event.Asset].Time; opens {
			f.candles[event.Asset] = event.Candle
		}
		// Quotes carry no time, so the candles around them must show whether they were held up.
		f.lagging = f.clock.now().Sub(event.Sent) > maxLag
	} else {
		f.quotes[event.Asset] = quote{*event.Book, now}
	}
	if f.lagging {
		clear(f.quotes)
	} else {
		f.heard = now
	}
	return opens
}

// open returns an asset's open at a bar, if that is the latest one streamed, and else zero.
func (f *feed) open(asset int, at data.Time) float64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.candles[asset].Time != at {
		return 0
	}
	return f.candles[asset].Open
}

func (f *feed) stop() {
	f.stream.Close()
	for range f.openings { // draining lets the reader end
	}
}

// quote returns an asset's streamed top of book, or none if that is older than maxAge.
func (f *feed) quote(asset int, maxAge time.Duration) data.Book {
	f.mu.Lock()
	defer f.mu.Unlock()
	if q := f.quotes[asset]; age(q.arrived, f.clock.local()) <= maxAge {
		return q.book
	}
	return data.Book{}
}

func (f *feed) lastFrame() time.Time {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.heard
}
