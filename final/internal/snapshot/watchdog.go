package snapshot

import "errors"

const (
	// Deadline is how many milliseconds a sink may take nothing before it is ended.
	Deadline = 30_000
	// Tick is the most that one look at the clock counts toward the Deadline. So a clock
	// that jumps, or a loop that was busy, is not held against the sink.
	Tick = 1000
)

// ErrStalled ends a sink that has reached the Deadline.
var ErrStalled = errors.New("none of the snapshot could be written for 30 seconds")

// Watchdog measures how long something has made no progress.
type Watchdog struct {
	looked int64 // when it last saw the clock
	idle   int64
}

// Reset notes progress.
func (w *Watchdog) Reset(now int64) {
	*w = Watchdog{looked: now}
}

// Expired notes that there was no progress, and reports whether that has lasted until the Deadline.
func (w *Watchdog) Expired(now int64) bool {
	w.idle += min(max(now-w.looked, 0), Tick)
	w.looked = now
	return w.idle >= Deadline
}

// Due returns when Expired should next be called.
func (w *Watchdog) Due() int64 {
	return w.looked + Tick
}
