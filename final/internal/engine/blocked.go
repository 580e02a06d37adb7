package engine

import (
	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/registry"
)

// blockedCommand is a session's command that has had no reply yet.
type blockedCommand struct {
	cmd  *command.Command
	wait *command.Wait // for a key, or else
	acks *ackWait      // for replicas, or else
	stop bool          // for the server to stop
}

// Blocked reports whether the session waits for a key, or for replicas. Its next
// requests must not run until the wait is over.
func (s *Session) Blocked() bool {
	return s.blocked != nil
}

// block makes a session wait.
func (e *Engine) block(s *Session, cmd *command.Command, wait *command.Wait) {
	keys := make([]registry.Key, len(wait.Keys))
	for i, key := range wait.Keys {
		keys[i] = registry.Key{DB: s.db.Index(), Name: string(key)}
	}
	s.blocked = &blockedCommand{cmd: cmd, wait: wait}
	e.waiters.Block(s, keys, wait.Kind.String(), wait.Deadline)
	if wait.NeedsKeys {
		e.waiters.Depend(s)
	}
}

// endWait ends a session's wait, if it has one.
func (e *Engine) endWait(s *Session) {
	e.waiters.Unblock(s)
	e.endAckWait(s)
	s.blocked = nil
}

// unblock ends a session's wait, and has the server go on with its requests.
func (e *Engine) unblock(s *Session) {
	e.endWait(s)
	s.lastActive = e.Store.Now()
	e.wake(s)
}

// serveWaiters lets the waiters of each ready key take from it, in order of
// arrival. BLMOVE may make another key ready, which is then served too.
func (e *Engine) serveWaiters() {
	for e.waiters.HasReady() {
		key := e.waiters.TakeReady()
		e.serveQueue(key)
		e.failDependents(key)
	}
}

// serveQueue serves those who wait for what key holds, for as long as it holds
// anything. A waiter for whom the value has nothing keeps its place.
func (e *Engine) serveQueue(key registry.Key) {
	name := []byte(key.Name)
	for skipped := 0; ; {
		entry, exists := e.Store.DB(key.DB).Peek(name)
		if !exists {
			return
		}
		queue := e.waiters.Queue(key, entry.Kind.String())
		for skipped < len(queue) && !queue[skipped].blocked.wait.Wants(name, entry) {
			skipped++
		}
		if skipped >= len(queue) {
			return
		}
		e.resume(queue[skipped], name)
	}
}

// failDependents ends the waits that need key, if it has lost the value that they need.
func (e *Engine) failDependents(key registry.Key) {
	for {
		s, found := e.waiters.FirstDependent(key)
		if !found {
			return
		}
		name := []byte(key.Name)
		if entry, exists := s.db.Peek(name); exists && entry.Kind == s.blocked.wait.Kind {
			return
		}
		e.resume(s, name)
	}
}

// resume ends a session's wait, and finishes its command with key. A client that
// has left gets nothing.
func (e *Engine) resume(s *Session, key []byte) {
	blocked := s.blocked
	e.unblock(s)
	if s.Closing() || e.HungUp(s) {
		return
	}
	mark := s.mark()
	start := e.readStopwatch()
	e.failCall(blocked.cmd, &s.Out, e.executor.Resume(blocked.wait, key, s.db, &s.Out))
	e.charge(blocked.cmd, e.readStopwatch()-start)
	s.applyReplyMode(mark.out)
	if e.log != nil {
		e.log.holdReply(s, e.log.mayReveal(blocked.cmd), mark)
	}
}

// nextTimeout returns when the first wait times out, or 0 for never.
func (e *Engine) nextTimeout() int64 {
	_, deadline := e.waiters.Soonest()
	if deadline == blocking.NoDeadline {
		return 0
	}
	return deadline + 1 // the clock rounds down, and a wait must not end early
}

// timeOutWaiters ends the waits whose deadlines have passed.
func (e *Engine) timeOutWaiters() {
	for {
		s, deadline := e.waiters.Soonest()
		if deadline == blocking.NoDeadline || deadline >= e.Store.Now() {
			return
		}
		e.interrupt(s, nil)
	}
}
