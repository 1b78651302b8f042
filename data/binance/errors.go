package binance

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"
)

// The failures that a caller may want to treat apart. Test for them with errors.Is.
var (
	// ErrUnknownSymbol means that the exchange does not list a pair.
	ErrUnknownSymbol = errors.New("unknown symbol")
	// ErrBlocked means that the exchange refuses this address, and that asking again would do harm.
	ErrBlocked = errors.New("blocked")
	// ErrUnreachable means that no answer came.
	ErrUnreachable = errors.New("cannot reach")

	errMalformed = errors.New("malformed reply")
)

const (
	codeIllegalCharacters = -1100
	codeInvalidSymbol     = -1121
)

// statusError is a reply other than 200.
type statusError struct {
	Code    int    `json:"code"`
	Message string `json:"msg"`

	host       string
	flag       string // the one that chose the host
	status     int
	retryAfter time.Duration
}

func newStatusError(response *http.Response, body []byte, flag string) *statusError {
	e := &statusError{host: response.Request.URL.Host, flag: flag, status: response.StatusCode}
	_ = json.Unmarshal(body, e) // a firewall or a failing server answers in HTML
	if seconds, err := strconv.ParseInt(response.Header.Get("Retry-After"), 10, 32); err == nil && seconds >= 0 {
		e.retryAfter = time.Duration(seconds) * time.Second
	} else if e.status == http.StatusTooManyRequests {
		e.retryAfter = time.Minute
	}
	return e
}

func (e *statusError) Error() string {
	switch e.status {
	case http.StatusUnavailableForLegalReasons:
		return fmt.Sprintf("%s is blocked in your location (HTTP 451); choose a host that serves it with %s, such as Binance.US's in the United States", e.host, e.flag)
	case http.StatusTeapot:
		wait := "it ends"
		if e.retryAfter > 0 {
			wait += " in " + e.retryAfter.String()
		}
		return fmt.Sprintf("%s has banned this address for too many requests (HTTP 418); do not try again until %s, or the ban grows", e.host, wait)
	case http.StatusForbidden:
		return fmt.Sprintf("a firewall at %s has blocked this address (HTTP 403); wait some minutes, or choose another host with %s", e.host, e.flag)
	}
	text := fmt.Sprintf("%s answered HTTP %d", e.host, e.status)
	if e.Message != "" {
		text += fmt.Sprintf(": %.200s (code %d)", e.Message, e.Code)
	}
	return text
}

func (e *statusError) Is(target error) bool {
	switch target {
	case ErrBlocked:
		return e.status == http.StatusUnavailableForLegalReasons || e.status == http.StatusTeapot || e.status == http.StatusForbidden
	case ErrUnknownSymbol:
		return e.Code == codeInvalidSymbol || e.Code == codeIllegalCharacters
	}
	return false
}

// transient reports whether the same request may succeed later.
func (e *statusError) transient() bool {
	const disconnected, timeout, busy = -1001, -1007, -1008
	return e.status >= 500 || e.status == http.StatusTooManyRequests || e.status == http.StatusRequestTimeout ||
		e.Code == disconnected || e.Code == timeout || e.Code == busy
}

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errMalformed, fmt.Sprintf(format, args...))
}
