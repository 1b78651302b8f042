package binancetest

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/clipfolio/clipfolio/data"
)

const (
	pingEvery    = 20 * time.Second
	writeTimeout = 5 * time.Second
)

// subscriber is a connected socket.
type subscriber struct {
	streams []string
	pongs   chan string

	mu   sync.Mutex // one writer at a time
	conn *websocket.Conn
}

func (s *subscriber) write(kind int, payload []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = s.conn.SetWriteDeadline(time.Now().Add(writeTimeout)) // fails only as the write will
	if s.conn.WriteMessage(kind, payload) != nil {
		s.conn.Close()
	}
}

func (e *Exchange) serveStream(w http.ResponseWriter, r *http.Request) {
	s := &subscriber{streams: strings.Split(r.URL.Query().Get("streams"), "/"), pongs: make(chan string, 1)}
	// Under the lock, so that a client whose dial has returned misses no frame.
	e.mu.Lock()
	conn, err := (&websocket.Upgrader{}).Upgrade(w, r, nil)
	if s.conn = conn; err == nil {
		e.subscribers = append(e.subscribers, s)
	}
	e.mu.Unlock()
	if err != nil {
		return // Upgrade has answered
	}
	defer e.drop(s)
	conn.SetPongHandler(func(payload string) error {
		select {
		case s.pongs <- payload:
		default:
		}
		return nil
	})
	gone := make(chan struct{})
	go func() {
		defer close(gone)
		for err == nil {
			_, _, err = conn.NextReader()
		}
	}()
	for {
		select {
		case <-gone:
			return
		case <-time.After(pingEvery):
			s.write(websocket.PingMessage, nil)
		}
	}
}

func (e *Exchange) drop(s *subscriber) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.subscribers = slices.DeleteFunc(e.subscribers, func(other *subscriber) bool { return other == s })
	s.conn.Close()
}

func (e *Exchange) connected() []*subscriber {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.subscribers)
}

// Sockets returns the number of connected streams.
func (e *Exchange) Sockets() int { return len(e.connected()) }

// Send writes a frame, as it is, to every socket.
func (e *Exchange) Send(frame []byte) {
	for _, s := range e.connected() {
		s.write(websocket.TextMessage, frame)
	}
}

// Ping reports whether every socket echoes a payload in time.
func (e *Exchange) Ping(payload string) bool {
	for _, s := range e.connected() {
		s.write(websocket.PingMessage, []byte(payload))
		select {
		case echo := <-s.pongs:
			if echo != payload {
				return false
			}
		case <-time.After(writeTimeout):
			return false
		}
	}
	return true
}

// Disconnect closes every socket with code 1001, as Binance does after 24 hours.
func (e *Exchange) Disconnect() {
	for _, s := range e.connected() {
		s.write(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseGoingAway, ""))
		e.drop(s)
	}
}

func (e *Exchange) publish(symbol data.Symbol, kind, payload string) {
	name := strings.ToLower(symbol.String()) + kind
	frame := fmt.Appendf(nil, `{"stream":%s,"data":%s}`, quoted(name), payload)
	for _, s := range e.connected() {
		if slices.Contains(s.streams, name) {
			s.write(websocket.TextMessage, frame)
		}
	}
}

// SendCandle streams a candle, stamped with the exchange's clock. It does not change what REST serves.
func (e *Exchange) SendCandle(symbol data.Symbol, interval data.Interval, c data.Candle) {
	e.mu.Lock()
	now := e.now()
	e.mu.Unlock()
	end := interval.Shift(c.Time, 1)
	e.publish(symbol, "@kline_"+interval.String(), fmt.Sprintf(
		`{"e":"kline","E":%d,"s":%s,"k":{"t":%d,"T":%d,"s":%[2]s,"i":"%[5]s","f":1,"L":1,"o":"%s","c":"%s","h":"%s","l":"%s","v":"%s","n":1,"x":%t,"q":"%s","V":"%s","Q":"%s","B":"0"}}`,
		now, quoted(symbol.String()), c.Time, end-1, interval, decimal(c.Open), decimal(c.Close), decimal(c.High), decimal(c.Low),
		decimal(c.Volume), now >= end, decimal(c.QuoteVolume), decimal(c.Volume/2), decimal(c.QuoteVolume/2)))
}

// SetBook replaces a symbol's order book, and streams its top. An empty side is quoted as zeros.
func (e *Exchange) SetBook(symbol data.Symbol, book data.Book) {
	var update int
	e.edit(symbol, func(p *pair) {
		p.book = book
		p.updates++
		update = p.updates
	})
	bid, ask := best(book.Bids), best(book.Asks)
	e.publish(symbol, "@bookTicker", fmt.Sprintf(`{"u":%d,"s":%s,"b":"%s","B":"%s","a":"%s","A":"%s"}`,
		update, quoted(symbol.String()), decimal(bid.Price), decimal(bid.Quantity), decimal(ask.Price), decimal(ask.Quantity)))
}
