// Package binance reads Binance Spot's public market data. It needs no key and places no orders.
package binance

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	gobinance "github.com/adshao/go-binance/v2"
)

// The hosts that Binance advises for clients without a key.
const (
	DefaultRESTURL    = "https://data-api.binance.vision"
	DefaultStreamURL  = "wss://data-stream.binance.vision"
	DefaultArchiveURL = "https://data.binance.vision"
)

// Config says where Binance is.
type Config struct {
	// RESTURL defaults to DefaultRESTURL.
	RESTURL string
	// StreamURL and ArchiveURL default to Binance's own only while RESTURL is one of
	// Binance's too, so that the prices of two exchanges are never mixed unasked.
	StreamURL, ArchiveURL string
	// Log hears of waits and retries. The default is silence.
	Log *slog.Logger
}

// Client is safe for concurrent use. All of its calls share one weight budget.
type Client struct {
	config   Config
	exchange string
	http     *http.Transport
	api      *gobinance.Client
	budget   *budget
	reached  atomic.Bool // the REST host has answered at least once
}

// New checks the addresses. It does not dial.
func New(config Config) (*Client, error) {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	config.RESTURL = cmp.Or(config.RESTURL, DefaultRESTURL)
	host, err := checkURL(&config.RESTURL, "--rest-url", "https", "http")
	if err != nil {
		return nil, err
	}
	c := &Client{exchange: "binance", budget: newBudget()}
	switch {
	case under(host, "binance.us"):
		c.exchange = "binance.us"
		config.StreamURL = cmp.Or(config.StreamURL, "wss://stream.binance.us:9443")
	case under(host, "testnet.binance.vision"):
		c.exchange = "binance-testnet"
		config.StreamURL = cmp.Or(config.StreamURL, "wss://stream.testnet.binance.vision")
	case under(host, "binance.vision"), under(host, "binance.com"):
		config.StreamURL = cmp.Or(config.StreamURL, DefaultStreamURL)
		config.ArchiveURL = cmp.Or(config.ArchiveURL, DefaultArchiveURL)
	}
	if _, err := checkURL(&config.StreamURL, "--stream-url", "wss", "ws", "https", "http"); err != nil {
		return nil, err
	}
	if _, err := checkURL(&config.ArchiveURL, "--archive-url", "https", "http"); err != nil {
		return nil, err
	}
	c.config = config
	c.http = &http.Transport{
		Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, MaxIdleConnsPerHost: 16, IdleConnTimeout: 90 * time.Second,
		// Without pings, a connection that died in a laptop's sleep would swallow every request for many minutes.
		HTTP2: &http.HTTP2Config{SendPingTimeout: 10 * time.Second, PingTimeout: 5 * time.Second},
	}
	c.api = gobinance.NewClient("", "")
	c.api.BaseURL = config.RESTURL
	c.api.HTTPClient = &http.Client{Transport: inspector{c}}
	return c, nil
}

func under(host, domain string) bool { return host == domain || strings.HasSuffix(host, "."+domain) }

func checkURL(address *string, flag string, schemes ...string) (host string, err error) {
	if *address == "" {
		return "", nil
	}
	*address = strings.TrimRight(*address, "/")
	u, err := url.Parse(*address)
	if err != nil || u.Hostname() == "" || !slices.Contains(schemes, u.Scheme) {
		return "", fmt.Errorf("%s %q is not an address like %s://host", flag, *address, schemes[0])
	}
	return strings.ToLower(u.Hostname()), nil
}

// Exchange names whose prices these are: "binance", "binance.us" or
// "binance-testnet". An unknown host is taken for a mirror of Binance.
func (c *Client) Exchange() string { return c.exchange }

// Close drops idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }
