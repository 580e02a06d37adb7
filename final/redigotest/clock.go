package redigotest

import (
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// clock stands still, or runs at the speed of real time. Either way it can be advanced.
type clock struct {
	mu      sync.Mutex
	base    time.Time // what it shows, apart from the time for which it has run
	running bool
	since   time.Time // when it began to run, on the system's monotonic clock
}

func (c *clock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running {
		return c.base.Add(systemTime(unix.CLOCK_MONOTONIC).Sub(c.since))
	}
	return c.base
}

func (c *clock) advance(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.base = c.base.Add(d)
}

func (c *clock) run() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.running {
		c.running, c.since = true, systemTime(unix.CLOCK_MONOTONIC)
	}
}

// systemTime asks the kernel, since testing/synctest fakes the answer of time.Now.
func systemTime(clockID int32) time.Time {
	var now unix.Timespec
	_ = unix.ClockGettime(clockID, &now) // fails only for a clock that does not exist
	return time.Unix(now.Unix())
}

// inBubble reports whether the caller is in a testing/synctest bubble, where time starts in the year 2000.
func inBubble() bool {
	return time.Since(systemTime(unix.CLOCK_REALTIME)).Abs() > time.Minute
}
