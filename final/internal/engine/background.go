package engine

import (
	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/config"
)

// Advance ends the waits that are over, evicts a little, and drops the clients that have
// passed a limit. It also tells clients what background work has done to their keys.
func (e *Engine) Advance() {
	now := e.Store.Now()
	if until := e.waits.pause.until; until != 0 && now >= until {
		e.Unpause()
	}
	e.sweepSessions()
	e.evictor.Background()
	e.releaseWriters()
	if e.Waiters.HasReady() {
		e.serveWaiters()
	}
	e.TimeOut(now - 1) // the clock rounds down, and a wait must not end early
	e.publishNotifications()
	e.Tracker.send()
}

// NextDeadline returns when Advance next has something to do, or 0 for never.
func (e *Engine) NextDeadline() int64 {
	mayRelease := len(e.waits.queues[ForEviction]) > 0 || (len(e.waits.queues[ForRoom]) > 0 && !e.Snapshots.Lags())
	if mayRelease || e.evictor.Behind() || e.Waiters.HasReady() {
		return e.Store.Now()
	}
	due := Earliest(e.sweepDue(), e.waits.pause.until)
	if _, deadline := e.Waiters.Soonest(); deadline != blocking.NoDeadline {
		due = Earliest(due, deadline+1)
	}
	return due
}

// Earliest returns the earlier of two times, of which 0 is never.
func Earliest(a, b int64) int64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// sweepDue returns when sweepSessions runs next, or 0 if no setting needs it.
func (e *Engine) sweepDue() int64 {
	if len(e.Sessions) == 0 || e.Config.IdleSeconds+e.Config.NormalOutput.Soft+e.Config.PubSubOutput.Soft+len(e.Source.Replicas) == 0 {
		return 0
	}
	return min(e.lastSweep, e.Store.Now()) + second
}

// sweepSessions looks at every client once a second. It drops those that have been
// idle, or over their soft output limit, for too long.
func (e *Engine) sweepSessions() {
	now, due := e.Store.Now(), e.sweepDue()
	clockWentBack := now < e.lastSweep
	if due == 0 || (now < due && !clockWentBack) {
		return
	}
	e.lastSweep = now
	for _, s := range e.Sessions {
		if s.overSoftLimitTooLong(e.outputLimit(s), now) {
			e.Config.Log.Warn("dropping a client", "addr", s.Peer, "reason", "it left too much output unread for too long")
			e.Kill(s)
		} else if e.Config.IdleSeconds > 0 && s.idleFor(now) > int64(e.Config.IdleSeconds)*second {
			e.Kill(s)
		}
	}
}

// overSoftLimitTooLong notes since when the session's output has been over the
// soft limit without a break, and reports whether that is longer than allowed.
func (s *Session) overSoftLimitTooLong(limit config.OutputLimit, now int64) bool {
	unsent := s.Out.Excess()
	if s.Replica != nil {
		unsent = max(unsent, s.Replica.Held())
	}
	if limit.Soft == 0 || unsent <= limit.Soft {
		s.overSoft = 0
		return false
	}
	if s.overSoft == 0 {
		s.overSoft = now
	}
	return now-s.overSoft >= int64(limit.Seconds)*second
}

// idleFor returns how long the client has been idle. One that waits for us is not idle.
func (s *Session) idleFor(now int64) int64 {
	if s.IsReplica() || s.IsPrimary() { // repl-timeout applies to these
		return 0
	}
	if s.wait.reason != ForNothing || s.Held() || s.Monitoring || s.Subscriptions > 0 {
		return 0
	}
	return now - s.LastActive
}
