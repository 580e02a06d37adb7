package engine

import "example.com/redigo/internal/blocking"

// Advance ends the waits that are over, evicts a little, and tells clients
// what background work has done to their keys.
func (e *Engine) Advance() {
	now := e.Store.Now()
	if until := e.Waits.pause.until; until != 0 && now >= until {
		e.Unpause()
	}
	e.evictor.Background()
	e.releaseWriters()
	if e.Waits.Blocked.HasReady() {
		e.serveWaiters()
	}
	e.TimeOut(now - 1) // the clock rounds down, and a wait must not end early
	e.Pushes.publishNotifications()
	e.Tracker.send()
}

// NextDeadline returns when Advance next has something to do, or 0 for never.
func (e *Engine) NextDeadline() int64 {
	mayRelease := len(e.Waits.queues[ForEviction]) > 0 || (len(e.Waits.queues[ForRoom]) > 0 && !e.Snapshots.Lags())
	if mayRelease || e.evictor.Behind() || e.Waits.Blocked.HasReady() {
		return e.Store.Now()
	}
	due := e.Waits.pause.until
	if _, deadline := e.Waits.Blocked.Soonest(); deadline != blocking.NoDeadline && (due == 0 || deadline < due) {
		due = deadline + 1
	}
	return due
}
