package binance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
)

const (
	maxReplyBytes  = 64 << 20
	requestTimeout = 30 * time.Second
	// firstContact bounds the wait for a host that has never answered, so that having no network is soon told.
	firstContact = 7 * time.Second
	maxTries     = 5
)

// inspector sees what go-binance hides: the status, the headers, and a body of the wrong shape.
type inspector struct{ client *Client }

func (in inspector) RoundTrip(request *http.Request) (*http.Response, error) {
	c := in.client
	response, err := c.http.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	c.reached.Store(true)
	body, err := readBody(response, maxReplyBytes)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		return nil, c.refused(response, body, "--rest-url")
	}
	if used, err := strconv.Atoi(response.Header.Get("X-Mbx-Used-Weight-1m")); err == nil && c.budget.nearlySpent(used) {
		c.budget.pause(untilNextMinute(response))
		c.config.Log.Warn("this address has nearly used Binance's request limit; waiting for the next minute")
	}
	if strings.HasSuffix(request.URL.Path, "/klines") && !bytes.HasPrefix(bytes.TrimSpace(body), []byte("[")) {
		return nil, malformed("%.60q is not a list of candles", body)
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response, nil
}

// refused describes a reply other than 200, and obeys it if it asks for a pause.
func (c *Client) refused(response *http.Response, body []byte, flag string) error {
	failure := newStatusError(response, body, flag)
	if failure.status == http.StatusTooManyRequests {
		c.budget.pause(failure.retryAfter)
		c.config.Log.Warn(fmt.Sprintf("Binance asks for a pause of %s (HTTP 429); waiting", failure.retryAfter))
	}
	return failure
}

func readBody(response *http.Response, limit int64) ([]byte, error) {
	defer response.Body.Close()
	var body bytes.Buffer
	body.Grow(int(min(max(response.ContentLength, 0), limit)) + bytes.MinRead)
	if _, err := body.ReadFrom(io.LimitReader(response.Body, limit+1)); err != nil {
		return nil, err
	}
	if int64(body.Len()) > limit {
		return nil, malformed("it is over %d MiB", limit>>20)
	}
	return body.Bytes(), nil
}

// untilNextMinute goes by the server's clock, on which its count starts again.
func untilNextMinute(response *http.Response) time.Duration {
	now, err := http.ParseTime(response.Header.Get("Date"))
	if err != nil {
		return time.Minute
	}
	return time.Duration(61-now.Second()) * time.Second
}

// call makes a REST request within the budget, and repeats it while the failure may pass.
func call[T any](ctx context.Context, c *Client, weight int, request func(context.Context) (T, error)) (T, error) {
	giveUp := time.Now().Add(firstContact)
	return retry(ctx, c.config.RESTURL, func() (result T, err error) {
		if err := c.budget.spend(ctx, weight); err != nil {
			return result, backoff.Permanent(err)
		}
		deadline := time.Now().Add(requestTimeout)
		if !c.reached.Load() {
			deadline = giveUp
		}
		attempt, cancel := context.WithDeadline(ctx, deadline)
		defer cancel()
		result, err = request(attempt)
		if err != nil && !c.reached.Load() && time.Until(giveUp) < firstContact-300*time.Millisecond {
			err = backoff.Permanent(err)
		}
		return result, err
	})
}

// retry repeats attempt with backoff, and names the cause of a final failure plainly.
func retry[T any](ctx context.Context, address string, attempt func() (T, error)) (T, error) {
	pace := backoff.NewExponentialBackOff()
	pace.InitialInterval, pace.Multiplier = 150*time.Millisecond, 2
	result, err := backoff.Retry(ctx, func() (T, error) {
		result, err := attempt()
		if status, ok := errors.AsType[*statusError](err); ok && !status.transient() {
			err = backoff.Permanent(err)
		}
		return result, err
	}, backoff.WithBackOff(pace), backoff.WithMaxTries(maxTries), backoff.WithMaxElapsedTime(0))
	if err == nil {
		return result, nil
	}
	if ctx.Err() != nil {
		return result, ctx.Err()
	}
	return result, explain(address, err)
}

func explain(address string, err error) error {
	if status, ok := errors.AsType[*statusError](err); ok {
		return status
	}
	if u, parseErr := url.Parse(address); parseErr == nil {
		address = u.Host // without any password
	}
	failed, inTransit := errors.AsType[*url.Error](err)
	if inTransit {
		err = failed.Err
	}
	switch {
	case errors.Is(err, errMalformed):
		return fmt.Errorf("%s sent a %w", address, err)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%w %s: no answer in time", ErrUnreachable, address)
	case inTransit:
		return fmt.Errorf("%w %s: %w", ErrUnreachable, address, err)
	}
	return fmt.Errorf("%s sent a %w: %w", address, errMalformed, err)
}
