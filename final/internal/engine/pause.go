package engine

import (
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/eviction"
)

// Backpressure.
//
// A client can make work faster than it gets done: replies that it has yet to
// read, or data that eviction has yet to make up for. Either would take memory
// without bound. So such a client is paused: its next request waits until the
// work is done, and the other clients are served meanwhile. A pause comes only
// between requests, so never inside a reply or a transaction.

// pauseOutput is the unsent output above which a session is paused. It is a quarter
// of the default hard limit, which leaves the rest for the reply that crosses it.
// A client whose hard limit is lower than this is dropped before it is paused.
const pauseOutput = 64 << 20

// Paused reports whether the session's next request must wait. A pause for
// eviction or CLIENT PAUSE ends with a wake-up. One for output ends as the server sends that.
func (s *Session) Paused() bool {
	return s.awaitsEviction || s.suspended || s.backedUp()
}

// Throttled reports whether the session waits for eviction or a snapshot to free memory.
func (s *Session) Throttled() bool {
	return s.awaitsEviction && !s.Closing()
}

func (s *Session) backedUp() bool {
	return s.Out.Len() > pauseOutput && !s.isReplica() // a replica sends only acks
}

// debtor is a session that is paused until eviction has made up for its write.
type debtor struct {
	session *Session
	debt    eviction.Debt
}

// evictAfter makes up for a write, or pauses its session if that would take long.
func (e *Engine) evictAfter(s *Session, r command.Request) {
	const few = 8
	evicted, debt := e.evictor.AfterWrite(r.Args)
	if evicted > few {
		e.timer.clockIsStale = true
	}
	if debt != eviction.NoDebt {
		s.awaitsEviction = true
		e.debtors = append(e.debtors, debtor{s, debt})
	}
}

// Postpone pauses a session if its next request must not run yet, and reports
// whether it did. Pausing debtors alone would not bound memory, since each write
// can come on a new connection.
func (e *Engine) Postpone(s *Session, args [][]byte) bool {
	if e.holdsStill() && !e.script.busy && e.suspend(s, args) {
		return true
	}
	return (e.evictor.Overloaded() || e.snapshots.Lags()) && e.postponeWrite(s, args)
}

func (e *Engine) postponeWrite(s *Session, args [][]byte) bool {
	if len(args) == 0 {
		return false
	}
	cmd := e.table.Find(args[0])
	waits := command.DenyOOM | command.MayWrite | command.RunsQueue
	if e.snapshots.Lags() { // even a deletion makes the snapshot copy its key
		waits |= command.Write
	}
	if cmd == nil || cmd.Flags&waits == 0 {
		return false
	}
	s.awaitsEviction = true
	e.postponed = append(e.postponed, s)
	return true
}

// resumeWriters ends the pauses for which eviction has done enough. Postponed
// sessions go first, or the debtors could overload it again and again before them.
func (e *Engine) resumeWriters() {
	if !e.evictor.Overloaded() && !e.snapshots.Lags() {
		for _, s := range e.postponed {
			e.resumeWriter(s)
		}
		e.postponed = nil
	}
	paid := 0
	for paid < len(e.debtors) && e.evictor.Paid(e.debtors[paid].debt) {
		e.resumeWriter(e.debtors[paid].session)
		paid++
	}
	e.debtors = slices.Delete(e.debtors, 0, paid)
}

func (e *Engine) resumeWriter(s *Session) {
	if s.awaitsEviction { // otherwise it has left
		s.awaitsEviction = false
		e.NoteActivity(s)
		e.wake(s)
	}
}
