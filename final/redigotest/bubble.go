package redigotest

import (
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// outsideBubble calls f, and keeps the goroutines and channels that it makes out of
// the caller's testing/synctest bubble. A server in a bubble would stop its time for
// good, because a goroutine that waits in a system call never counts as blocked.
//
// Every goroutine that a bubble starts belongs to it. Only the functions given to
// runtime.AddCleanup are promised to run outside, so f runs as one of those.
func outsideBubble(f func()) {
	if !timeIsFake() {
		f()
		return
	}
	var running sync.Mutex // unlike a channel, it can be shared across a bubble's edge
	running.Lock()
	runtime.AddCleanup(new(*int), func(f func()) {
		defer running.Unlock()
		f()
	}, f)
	for !running.TryLock() {
		runtime.GC()
	}
}

// timeIsFake reports whether the caller is in a bubble, where time starts in the year 2000.
func timeIsFake() bool {
	return time.Since(systemTime(unix.CLOCK_REALTIME)).Abs() > time.Minute
}
