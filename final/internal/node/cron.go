package node

import (
	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/store"
)

// Background does the work that no request asks for, a little at a time.
func (n *Node) Background() {
	if n.Follower != nil {
		n.Follower.Advance()
		n.Engine.Timer.EndRun()
		n.Engine.Stats.NotePeak() // a full sync is no command
	}
	if n.mayPassOnData() {
		n.Saver.Advance()
		n.source.Advance()
		n.Engine.Snapshots.Advance()
	}
	n.sweepSessions()
	n.Engine.Advance()
	if n.Log != nil {
		n.Engine.Commit()
		if n.mayPassOnData() && n.Log.WantsRewrite(n.cfg.RewritePercent, n.cfg.RewriteMinSize) {
			n.Log.Rewrite()
		}
	}
	n.advanceStop()
}

// mayPassOnData reports whether files and replicas may get anything more. While a full
// sync is loaded, they would get no data. After a stop, even a PING would take the
// stream past the offset that was saved.
func (n *Node) mayPassOnData() bool {
	return !n.Engine.Loading && !n.Stopped()
}

// Expire runs a cycle of active expiry, as Store.Expire does, and times it for LATENCY.
func (n *Node) Expire(sweep store.Sweep, afterRound func(store.Round)) (finished bool) {
	start := n.Engine.Timer.Elapsed()
	finished = n.data.Expire(sweep, afterRound)
	n.Engine.Stats.NoteEvent("expire-cycle", n.Engine.Timer.Elapsed()-start)
	return finished
}

// Due returns when Background next has something to do, or 0 for never.
func (n *Node) Due() int64 {
	if n.Follower != nil && n.Follower.Ready() {
		return n.data.Now()
	}
	due := earliest(n.Engine.NextDeadline(), n.stopDue(), n.sweepDue())
	if n.mayPassOnData() {
		due = earliest(due, n.Saver.Due(), n.Engine.Snapshots.Due(), n.source.Due())
	}
	if n.Log != nil {
		due = earliest(due, n.Log.Due(aof.SyncPolicy(n.cfg.Fsync)))
	}
	return due
}

// MeetDeadlines does at once all that is due by the clock, however long that takes.
// It is for a test's clock, which is exact. Background allows for one that rounds
// down, and so leaves a wait alone during the millisecond of its deadline.
func (n *Node) MeetDeadlines() {
	n.data.Tick()
	n.Background() // may end a CLIENT PAUSE, during which no key is deleted
	n.data.ExpireDue()
	n.Engine.TimeOut(n.data.Now())
	n.Background() // tells the clients of the keys that have gone
}

// earliest returns the earliest of some times, of which 0 is never.
func earliest(times ...int64) (first int64) {
	for _, t := range times {
		if t != 0 && (first == 0 || t < first) {
			first = t
		}
	}
	return first
}
