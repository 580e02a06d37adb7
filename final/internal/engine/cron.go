package engine

import (
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/store"
)

// Background does the work that no request asks for, a little at a time.
func (e *Engine) Background() {
	if e.Store.Now() >= e.suspension.until && e.suspension.until != 0 {
		e.endSuspension()
	}
	e.timeOutWaiters()
	e.clientsCron()
	e.evictor.Background()
	if e.follower != nil {
		e.follower.advance()
		e.EndRun()
		e.notePeak() // a full sync is no command
	}
	e.saver.Advance()
	e.source.Advance()
	e.snapshots.Advance()
	e.resumeWriters()
	e.publishNotifications()
	e.sendInvalidations()
	if e.log != nil {
		e.Commit()
		e.log.advanceRewrite()
	}
	e.advanceStop()
}

// Expire runs a cycle of active expiry, as Store.Expire does, and times it for LATENCY.
func (e *Engine) Expire(sweep store.Sweep, afterRound func(store.Round)) (finished bool) {
	start := e.timer.elapsed()
	finished = e.Store.Expire(sweep, afterRound)
	e.noteLatencyEvent("expire-cycle", e.timer.elapsed()-start)
	return finished
}

// Due returns when Background next has something to do, or 0 for never.
func (e *Engine) Due() int64 {
	mayResume := len(e.debtors) > 0 || (len(e.postponed) > 0 && !e.snapshots.Lags())
	if e.evictor.Behind() || mayResume || (e.follower != nil && e.follower.ready()) {
		return e.Store.Now()
	}
	due := earliest(e.nextTimeout(), e.clientsCronDue())
	due = earliest(due, e.suspension.until)
	due = earliest(due, e.stopDue())
	due = earliest(due, e.saver.Due())
	due = earliest(due, e.snapshots.Due())
	due = earliest(due, e.source.Due())
	if e.log != nil {
		due = earliest(due, e.log.due())
	}
	return due
}

// earliest returns the earlier of two times, of which 0 is never.
func earliest(a, b int64) int64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// clientsCronDue returns when clientsCron runs next, or 0 if no setting needs it.
func (e *Engine) clientsCronDue() int64 {
	if len(e.sessions) == 0 || e.cfg.IdleSeconds+e.cfg.NormalOutput.Soft+e.cfg.PubSubOutput.Soft+len(e.source.Replicas) == 0 {
		return 0
	}
	return min(e.lastCronRun, e.Store.Now()) + second
}

// clientsCron looks at every client once a second. It drops those that have been
// idle, or over their soft output limit, for too long.
func (e *Engine) clientsCron() {
	now, due := e.Store.Now(), e.clientsCronDue()
	clockWentBack := now < e.lastCronRun
	if due == 0 || (now < due && !clockWentBack) {
		return
	}
	e.lastCronRun = now
	for _, s := range e.sessions {
		if s.overSoftLimitTooLong(e.outputLimit(s), now) {
			e.cfg.Log.Warn("dropping a client", "addr", s.Peer, "reason", "it left too much output unread for too long")
			e.kill(s)
		} else if e.cfg.IdleSeconds > 0 && s.idleFor(now) > int64(e.cfg.IdleSeconds)*second {
			e.kill(s)
		}
	}
}

// overSoftLimitTooLong notes since when the session's output has been over the
// soft limit without a break, and reports whether that is longer than allowed.
func (s *Session) overSoftLimitTooLong(limit config.OutputLimit, now int64) bool {
	unsent := s.Out.Excess()
	if s.replica != nil {
		unsent = max(unsent, s.replica.Held())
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
	if s.isReplica() || s.IsPrimary() { // repl-timeout applies to these
		return 0
	}
	if s.Blocked() || s.Held() || s.awaitsEviction || s.suspended || s.monitoring || s.subscriptions > 0 {
		return 0
	}
	return now - s.lastActive
}
