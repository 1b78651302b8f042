package paper

import (
	"sync"
	"time"

	"github.com/clipfolio/clipfolio/data"
)

// age is the time since then. The monotonic clock stops while a laptop sleeps
// and the wall clock can be set back, so it is the greater of the two.
func age(then, now time.Time) time.Duration {
	return max(now.Sub(then), now.Round(0).Sub(then.Round(0)))
}

// clock is the exchange's time. The local clock only measures how long ago that was last heard.
type clock struct {
	local func() time.Time

	mu     sync.Mutex
	server data.Time
	heard  time.Time
}

func (c *clock) now() data.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.server.Add(age(c.heard, c.local()))
}

func (c *clock) set(server data.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.server, c.heard = server, c.local()
}

// reach moves the clock forward to a time that the exchange has shown to have come.
func (c *clock) reach(server data.Time) {
	if server > c.now() {
		c.set(server)
	}
}
