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
	heard   time.Time
	lagging bool
}

type quote struct {
	book    data.Book
	arrived time.Time
}

func startFeed(stream *binance.Stream, assets int, clock *clock) *feed {
	f := &feed{stream: stream, clock: clock, openings: make(chan binance.Event, 64*assets), quotes: make([]quote, assets)}
	go f.read()
	return f
}

func (f *feed) read() {
	defer close(f.openings)
	latest := make([]data.Time, len(f.quotes))
	for {
		event, err := f.stream.Next()
		if err != nil {
			f.err = err
			return
		}
		f.note(event)
		if event.Book == nil && event.Candle.Time > latest[event.Asset] {
			latest[event.Asset] = event.Candle.Time
			f.openings <- event
		}
	}
}

func (f *feed) note(event binance.Event) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.heard = f.clock.local()
	if event.Book == nil {
		// Quotes carry no time, so the candles around them must show whether they were held up.
		f.lagging = f.clock.now().Sub(event.Sent) > maxLag
	} else {
		f.quotes[event.Asset] = quote{*event.Book, f.heard}
	}
	if f.lagging {
		clear(f.quotes)
	}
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
