package binance

import (
	"context"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const defaultWeightPerMinute = 6000

// budget keeps all of a client's requests under the exchange's weight limit.
type budget struct {
	limiter *rate.Limiter

	mu          sync.Mutex
	perMinute   int
	pausedUntil time.Time
}

func newBudget() *budget {
	b := &budget{limiter: rate.NewLimiter(rate.Inf, defaultWeightPerMinute)}
	b.setLimit(defaultWeightPerMinute)
	return b
}

// setLimit spends at most 90% of the limit in any minute: 70% steadily and 20% in a burst.
func (b *budget) setLimit(perMinute int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.perMinute = perMinute
	b.limiter.SetBurst(max(1, perMinute/5))
	b.limiter.SetLimit(rate.Limit(0.7 * float64(perMinute) / 60))
}

// pause holds back every request for a time.
func (b *budget) pause(d time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if until := time.Now().Add(d); until.After(b.pausedUntil) {
		b.pausedUntil = until
	}
}

// nearlySpent judges the exchange's own count, which includes other programs at this address.
func (b *budget) nearlySpent(used int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return used >= b.perMinute*95/100
}

func (b *budget) spend(ctx context.Context, weight int) error {
	if err := b.limiter.WaitN(ctx, min(weight, b.limiter.Burst())); err != nil {
		return err
	}
	for {
		b.mu.Lock()
		wait := time.Until(b.pausedUntil)
		b.mu.Unlock()
		if wait <= 0 {
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(wait):
		}
	}
}
