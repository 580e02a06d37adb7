package node

import (
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
)

// second is a second in the milliseconds that all times are kept in.
const second int64 = 1000

// sweepDue returns when sweepSessions runs next, or 0 if no setting needs it.
func (n *Node) sweepDue() int64 {
	if len(n.Engine.Sessions) == 0 || n.cfg.IdleSeconds+n.cfg.NormalOutput.Soft+n.cfg.PubSubOutput.Soft+len(n.source.Replicas) == 0 {
		return 0
	}
	return min(n.lastSweep, n.data.Now()) + second
}

// sweepSessions looks at every client once a second. It drops those that have been
// idle, or over their soft output limit, for too long.
func (n *Node) sweepSessions() {
	now, due := n.data.Now(), n.sweepDue()
	clockWentBack := now < n.lastSweep
	if due == 0 || (now < due && !clockWentBack) {
		return
	}
	n.lastSweep = now
	for _, s := range n.Engine.Sessions {
		if overSoftLimitTooLong(s, n.Engine.OutputLimit(s), now) {
			n.cfg.Log.Warn("dropping a client", "addr", s.Peer, "reason", "it left too much output unread for too long")
			n.Engine.Kill(s)
		} else if n.cfg.IdleSeconds > 0 && idleFor(s, now) > int64(n.cfg.IdleSeconds)*second {
			n.Engine.Kill(s)
		}
	}
}

// overSoftLimitTooLong notes since when the session's output has been over the
// soft limit without a break, and reports whether that is longer than allowed.
func overSoftLimitTooLong(s *engine.Session, limit config.OutputLimit, now int64) bool {
	unsent := s.Out.Excess()
	if s.Replica != nil {
		unsent = max(unsent, s.Replica.Held())
	}
	if limit.Soft == 0 || unsent <= limit.Soft {
		s.OverSoft = 0
		return false
	}
	if s.OverSoft == 0 {
		s.OverSoft = now
	}
	return now-s.OverSoft >= int64(limit.Seconds)*second
}

// idleFor returns how long the client has been idle. One that waits for us is not idle.
func idleFor(s *engine.Session, now int64) int64 {
	if s.IsReplica() || s.IsPrimary() { // repl-timeout applies to these
		return 0
	}
	if s.WaitsFor() != engine.ForNothing || s.Held() || s.Monitoring || s.Subscriptions > 0 {
		return 0
	}
	return now - s.LastActive
}
