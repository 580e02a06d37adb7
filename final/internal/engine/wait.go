package engine

import (
	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/eviction"
	"example.com/redigo/internal/registry"
	"example.com/redigo/internal/store"
)

// Waiting.
//
// The loop never waits. A session that must wait has one Reason, and the server runs
// none of its requests until release. That wakes the session: it joins the queue from
// which the server learns whom to serve although no socket has stirred. A message for
// a subscriber, or the end of a hold on replies (hold.go), wakes a session too.

// Reason is why a session's next request cannot run.
type Reason uint8

// For the last three reasons a command is blocked: it has begun, and has no reply yet.
const (
	ForNothing  Reason = iota
	ForPause           // the end of CLIENT PAUSE or of a stop: see pause.go
	ForRoom            // eviction or a snapshot to catch up: see backpressure.go
	ForEviction        // eviction to make up for its latest write
	ForKey             // BLPOP and the like: see blocked.go
	ForReplicas        // WAIT: see acks.go
	ForStop            // SHUTDOWN
)

// wait is a Reason, and what it takes to end the wait.
type wait struct {
	reason Reason
	cmd    *command.Command // that is blocked
	keys   *command.Wait    // ForKey
	acks   ackWait          // ForReplicas
	debt   eviction.Debt    // ForEviction
}

// Waits is who waits, and what for.
type Waits struct {
	Blocked *blocking.Waiters[*Session] // the keys and deadlines of blocked commands

	data   *store.Store            // for its clock
	queues [ForStop + 1][]*Session // oldest first; those ForKey are only in Blocked
	woken  []*Session
	pause  pause
}

// WaitsFor returns why the session's next request cannot run.
func (s *Session) WaitsFor() Reason {
	return s.wait.reason
}

// Blocked reports whether the session waits inside a command.
func (s *Session) Blocked() bool {
	return s.wait.cmd != nil
}

// Runnable reports whether the session's next request may run now. Too much unsent
// output needs no Reason, since it is the server that sends it.
func (s *Session) Runnable() bool {
	return s.wait.reason == ForNothing && !s.Closing() && !s.backedUp()
}

// start makes a session wait. It must not be waiting already.
func (w *Waits) start(s *Session, begun wait) {
	s.wait = begun
	if begun.reason != ForKey {
		w.queues[begun.reason] = append(w.queues[begun.reason], s)
	}
}

// end forgets a session's wait, if it has one.
func (w *Waits) end(s *Session) {
	if s.Blocked() {
		w.Blocked.Unblock(s)
	}
	queue := &w.queues[s.wait.reason]
	*queue = registry.Without(*queue, s)
	s.wait = wait{}
}

// release ends a session's wait, and has the server go on with its requests.
func (w *Waits) release(s *Session) {
	w.end(s)
	s.LastActive = w.data.Now()
	w.wake(s)
}

// releaseAll lets all who wait for a reason try their requests again.
func (w *Waits) releaseAll(reason Reason) {
	for len(w.queues[reason]) > 0 {
		w.release(w.queues[reason][0])
	}
}

// Interrupt ends a blocked command with an error or, if that is nil, as a timeout.
func (e *Engine) Interrupt(s *Session, err error) {
	from := s.Out.Len()
	switch {
	case err != nil:
		e.failCall(s.wait.cmd, &s.Out, err)
	case s.wait.reason == ForReplicas:
		s.Out.Count(e.Source.Confirmed(s.wait.acks.offset))
	default:
		s.Out.NullArray()
	}
	e.Waits.release(s)
	s.applyReplyMode(from)
}

// AwaitStop blocks the call until the server has stopped, or Interrupt is called.
func (c *Call) AwaitStop() {
	c.Engine.Waits.start(c.Session, wait{reason: ForStop, cmd: c.Command})
	c.Engine.Waits.Blocked.Block(c.Session, nil, "", blocking.NoDeadline)
}

// wake notes that the server has something to do for s.
func (w *Waits) wake(s *Session) {
	if !s.woken && !s.IsPrimary() {
		s.woken = true
		w.woken = append(w.woken, s)
	}
}

// NextWoken returns a session that was changed by something other than its own
// request, or nil. No socket event would bring the server to such a session.
func (w *Waits) NextWoken() *Session {
	for len(w.woken) > 0 {
		s := w.woken[0]
		w.woken[0] = nil
		w.woken = w.woken[1:]
		if s.woken {
			s.woken = false
			return s
		}
	}
	return nil
}
