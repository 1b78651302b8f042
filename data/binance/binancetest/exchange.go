// Package binancetest is a Binance on the loopback interface, as httptest is to
// http. It serves the candles that it is given, under the real contract.
package binancetest

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/clipfolio/clipfolio/data"
)

// Exchange is a running fake. Its methods are safe for concurrent use.
type Exchange struct {
	// URL is the address of its REST API, its streams and its archive.
	URL string

	server *httptest.Server

	mu          sync.Mutex
	now         func() data.Time
	pairs       []*pair
	intercept   func(http.ResponseWriter, *http.Request) bool
	requests    []string
	subscribers []*subscriber
	weight      int
	minute      time.Time // the one that weight was used in
}

type pair struct {
	symbol  data.Symbol
	status  string
	rules   data.Rules
	book    data.Book
	updates int // of the book
	candles map[data.Interval][]data.Candle

	unlisted bool
	zips     map[string]func() []byte // by path; each is made once
}

// keptRequests bounds the memory of an exchange that runs for long.
const keptRequests = 10_000

// New starts an exchange that lists nothing and runs on the real clock. Close it after use.
func New() *Exchange {
	e := &Exchange{now: func() data.Time { return data.At(time.Now()) }}
	e.server = httptest.NewServer(http.HandlerFunc(e.serve))
	e.URL = e.server.URL
	return e
}

// Close stops the exchange.
func (e *Exchange) Close() {
	e.server.Close()
	e.Disconnect()
}

// SetTime stops the exchange's clock at now. Candles that open later are not served.
func (e *Exchange) SetTime(now data.Time) { e.SetClock(func() data.Time { return now }) }

// SetClock gives the exchange a clock, which must not call the exchange.
func (e *Exchange) SetClock(now func() data.Time) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.now = now
}

// SetCandles lists a symbol and replaces its candles of one interval, which must be oldest first.
func (e *Exchange) SetCandles(symbol data.Symbol, interval data.Interval, candles []data.Candle) {
	e.edit(symbol, func(p *pair) { p.candles[interval], p.zips = candles, map[string]func() []byte{} })
}

// SetRules lists a symbol and sets its filters. By default they are all zero.
func (e *Exchange) SetRules(symbol data.Symbol, rules data.Rules) {
	e.edit(symbol, func(p *pair) { p.rules = rules })
}

// SetStatus lists a symbol and sets its status. The default is TRADING; a delisted pair has BREAK.
func (e *Exchange) SetStatus(symbol data.Symbol, status string) {
	e.edit(symbol, func(p *pair) { p.status = status })
}

func (e *Exchange) edit(symbol data.Symbol, change func(*pair)) {
	e.mu.Lock()
	defer e.mu.Unlock()
	p := e.find(symbol.String())
	if p == nil {
		p = &pair{symbol: symbol, status: "TRADING", candles: map[data.Interval][]data.Candle{}}
		e.pairs = append(e.pairs, p)
	}
	change(p)
}

func (e *Exchange) find(name string) *pair {
	if i := slices.IndexFunc(e.pairs, func(p *pair) bool { return p.symbol.String() == name }); i >= 0 {
		return e.pairs[i]
	}
	return nil
}

// Intercept lets a test inject faults: handle sees each request first, and
// returns true if it has answered. nil turns that off.
func (e *Exchange) Intercept(handle func(http.ResponseWriter, *http.Request) bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.intercept = handle
}

// Requests returns the paths and queries, of the first 10,000 requests, that contain part.
func (e *Exchange) Requests(part string) []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(e.requests), func(r string) bool { return !strings.Contains(r, part) })
}

func (e *Exchange) serve(w http.ResponseWriter, r *http.Request) {
	e.mu.Lock()
	if len(e.requests) < keptRequests {
		e.requests = append(e.requests, r.URL.RequestURI())
	}
	intercept := e.intercept
	e.mu.Unlock()
	switch {
	case intercept != nil && intercept(w, r):
	case r.URL.Path == "/stream":
		e.serveStream(w, r)
	case strings.HasPrefix(r.URL.Path, archivePrefix):
		e.serveArchive(w, r)
	default:
		e.serveREST(w, r)
	}
}
