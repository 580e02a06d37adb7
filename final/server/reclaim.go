package server

import (
	"runtime/debug"
	"sync"
)

const (
	// reclaimFrom is the least change in the data's size that is worth a garbage collection.
	reclaimFrom = 4 << 20
	// reclaimDelay is how many milliseconds a bulk load or a mass deletion is given to finish.
	reclaimDelay = 1000
)

// reclaimer gives memory back to the system after the data has shrunk or grown a
// lot. Both leave garbage: deleted values, or the arrays that the data outgrew.
// Go collects garbage only when a program allocates, and a server that has just
// been emptied or filled may not do that for a long time.
type reclaimer struct {
	peak    int   // the data's largest size since the last collection
	base    int   // its size at the last collection
	due     int64 // when the next one starts, or 0
	level   int   // the size when due was set; while it keeps changing, due is put off
	running sync.Mutex
}

// muchLarger reports whether a exceeds b by a quarter of a, and by reclaimFrom.
func muchLarger(a, b int) bool {
	return a-b >= max(a/4, reclaimFrom)
}

// observe takes note of the data's size, and starts a collection if one is due.
func (r *reclaimer) observe(size int, now int64) {
	r.peak = max(r.peak, size)
	stillChanging := max(size-r.level, r.level-size) > reclaimFrom
	switch {
	case !muchLarger(r.peak, size) && !muchLarger(size, r.base):
		r.due = 0
	case r.due == 0 || r.due > now+reclaimDelay || stillChanging:
		r.level, r.due = size, now+reclaimDelay
	case now < r.due:
	case r.running.TryLock():
		r.peak, r.base, r.due = size, size, 0
		go func() {
			defer r.running.Unlock()
			debug.FreeOSMemory()
		}()
	default:
		r.due = now + reclaimDelay
	}
}

// until returns the milliseconds until a collection is due, or maxSleep.
func (r *reclaimer) until(now int64) int {
	if r.due == 0 {
		return maxSleep
	}
	return int(max(r.due-now, 0))
}

// stop waits for a collection that is under way, and lets no other start.
func (r *reclaimer) stop() {
	r.running.Lock()
}
