package engine

import (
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

// Throttled reports whether the session waits for eviction or a snapshot to free memory.
func (s *Session) Throttled() bool {
	return (s.wait.reason == ForRoom || s.wait.reason == ForEviction) && !s.Closing()
}

func (s *Session) backedUp() bool {
	return s.Out.Len() > pauseOutput && !s.IsReplica() // a replica sends only acks
}

// evictAfter makes up for a write, or pauses its session if that would take long.
func (e *Engine) evictAfter(s *Session, r command.Request) {
	const few = 8
	evicted, debt := e.evictor.AfterWrite(r.Args)
	if evicted > 0 {
		e.Timer.justRead = false
	}
	if evicted > few {
		e.Timer.clockIsStale = true
	}
	if debt != eviction.NoDebt && s.wait.reason == ForNothing { // a blocked client adds no data either
		e.Waits.start(s, wait{reason: ForEviction, debt: debt})
	}
}

// MayPostpone reports whether Postpone has to be asked. Mostly it has not, and this costs no call.
func (e *Engine) MayPostpone() bool {
	return e.HoldsStill() || e.evictor.Overloaded() || e.Snapshots.Busy()
}

// Postpone makes a session wait if its next request must not run yet, and reports whether it did.
func (e *Engine) Postpone(s *Session, args [][]byte) bool {
	switch {
	case len(args) == 0:
		return false
	case e.HoldsStill() && e.waitsForPause(s, args):
		e.Waits.start(s, wait{reason: ForPause})
	case e.lacksRoom() && e.needsRoom(args):
		e.Waits.start(s, wait{reason: ForRoom})
	default:
		return false
	}
	return true
}

// lacksRoom reports whether all writers must wait. Pausing each for its own write
// would not bound memory, since each write can come on a new connection.
func (e *Engine) lacksRoom() bool {
	return e.evictor.Overloaded() || e.Snapshots.Lags()
}

func (e *Engine) needsRoom(args [][]byte) bool {
	waits := command.DenyOOM | command.MayWrite | command.RunsQueue
	if e.Snapshots.Lags() { // even a deletion makes the snapshot copy its key
		waits |= command.Write
	}
	cmd := e.Commands.Find(args[0])
	return cmd != nil && cmd.Flags&waits != 0
}

// releaseWriters ends the waits for which eviction has done enough. Those for room
// go first, or the others could use it up again and again before them.
func (e *Engine) releaseWriters() {
	if !e.lacksRoom() {
		e.Waits.releaseAll(ForRoom)
	}
	for debtors := &e.Waits.queues[ForEviction]; len(*debtors) > 0 && e.evictor.Paid((*debtors)[0].wait.debt); {
		e.Waits.release((*debtors)[0])
	}
}
