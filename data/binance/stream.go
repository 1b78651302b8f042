package binance

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	gobinance "github.com/adshao/go-binance/v2"
	"github.com/gorilla/websocket"

	"github.com/clipfolio/clipfolio/data"
)

// ErrNoStream means that the REST host is not Binance's and no stream host was given.
var ErrNoStream = errors.New("--rest-url is not one of Binance's hosts, so give its stream with --stream-url")

const (
	maxStreams    = 1024
	maxFrameBytes = 1 << 20
)

// Event is a frame of the stream: a quote if Book is set, and else a candle.
type Event struct {
	Asset  int // index among the symbols streamed
	Book   *data.Book
	Candle data.Candle
	Final  bool      // the candle has closed
	Sent   data.Time // by the server's clock; quotes have none
}

// Stream is one combined socket of candles and best quotes. It does not reconnect.
type Stream struct {
	conn    *websocket.Conn
	silence time.Duration
	routes  map[string]int
	updates []int64 // the latest quote's number, by asset
}

// CheckStream reports, without dialling, why the symbols could never be streamed.
func (c *Client) CheckStream(symbols []data.Symbol) error {
	if c.config.StreamURL == "" {
		return ErrNoStream
	}
	if 2*len(symbols) > maxStreams {
		return fmt.Errorf("one socket carries at most %d symbols, not %d", maxStreams/2, len(symbols))
	}
	return nil
}

// Stream connects. Next fails once the socket has brought neither data nor a ping for silence.
func (c *Client) Stream(ctx context.Context, symbols []data.Symbol, interval data.Interval, silence time.Duration) (*Stream, error) {
	if err := c.CheckStream(symbols); err != nil {
		return nil, err
	}
	s := &Stream{silence: silence, routes: map[string]int{}, updates: make([]int64, len(symbols))}
	var names []string
	for asset, symbol := range symbols {
		for _, kind := range []string{"@kline_" + interval.String(), "@bookTicker"} {
			name := strings.ToLower(symbol.String())
			s.routes[name+kind], names = asset, append(names, url.QueryEscape(name)+kind)
		}
	}
	address := c.config.StreamURL
	if rest, ok := strings.CutPrefix(address, "http"); ok {
		address = "ws" + rest
	}
	if err := c.budget.spend(ctx, 2); err != nil {
		return nil, err
	}
	dialer := websocket.Dialer{Proxy: http.ProxyFromEnvironment, HandshakeTimeout: firstContact}
	conn, response, err := dialer.DialContext(ctx, address+"/stream?streams="+strings.Join(names, "/"), nil)
	if response != nil {
		defer response.Body.Close()
	}
	switch {
	case err != nil && response != nil:
		body, _ := readBody(response, maxFrameBytes) // the status says enough without it
		return nil, c.refused(response, body, "--stream-url")
	case err != nil:
		return nil, explain(address, &url.Error{Err: err})
	}
	s.conn = conn
	conn.SetReadLimit(maxFrameBytes)
	answer := conn.PingHandler()
	conn.SetPingHandler(func(payload string) error { return errors.Join(s.extendDeadline(), answer(payload)) })
	return s, nil
}

func (s *Stream) extendDeadline() error { return s.conn.SetReadDeadline(time.Now().Add(s.silence)) }

// Close ends the stream, and makes a waiting Next return.
func (s *Stream) Close() { s.conn.Close() }

// Next waits for a candle or a quote. Pings are answered only while it runs. After an error the stream is of no more use.
func (s *Stream) Next() (Event, error) {
	for {
		if err := s.extendDeadline(); err != nil {
			return Event{}, err
		}
		_, frame, err := s.conn.ReadMessage()
		if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
			return Event{}, fmt.Errorf("the socket was silent for %s", s.silence)
		} else if err != nil {
			return Event{}, err
		}
		if event, ours, err := s.decode(frame); ours || err != nil {
			return event, err
		}
	}
}

// decode uses go-binance's structs, which declare both of each pair of keys that differ only in case.
func (s *Stream) decode(frame []byte) (event Event, ours bool, err error) {
	var envelope struct {
		Stream string          `json:"stream"`
		Data   json.RawMessage `json:"data"`
	}
	if err := json.Unmarshal(frame, &envelope); err != nil {
		return event, false, malformed("a frame is not JSON: %v", err)
	}
	if envelope.Stream == "!serverShutdown" {
		return event, false, errors.New("the server is about to restart")
	}
	if event.Asset, ours = s.routes[envelope.Stream]; !ours {
		return event, false, nil
	}
	if strings.HasSuffix(envelope.Stream, "@bookTicker") {
		var q gobinance.WsBookTickerEvent
		if err := json.Unmarshal(envelope.Data, &q); err != nil {
			return event, false, malformed("a quote: %v", err)
		}
		if q.UpdateID < s.updates[event.Asset] {
			return event, false, nil // overtaken by a newer quote
		}
		s.updates[event.Asset] = q.UpdateID
		book, err := parseTop(q.BestBidPrice, q.BestBidQty, q.BestAskPrice, q.BestAskQty)
		event.Book = &book
		return event, true, err
	}
	var e gobinance.WsKlineEvent
	if err := json.Unmarshal(envelope.Data, &e); err != nil {
		return event, false, malformed("a candle: %v", err)
	}
	k := e.Kline
	event.Sent, event.Final = data.Time(e.Time), k.IsFinal
	event.Candle, err = parseCandle(data.Time(k.StartTime), k.Open, k.High, k.Low, k.Close, k.Volume, k.QuoteVolume)
	return event, true, err
}
