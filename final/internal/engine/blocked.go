package engine

import (
	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/registry"
)

// block makes a session wait for keys.
func (e *Engine) block(s *Session, cmd *command.Command, wanted *command.Wait) {
	keys := make([]registry.Key, len(wanted.Keys))
	for i, key := range wanted.Keys {
		keys[i] = registry.Key{DB: s.DB.Index(), Name: string(key)}
	}
	e.Waits.start(s, wait{reason: ForKey, cmd: cmd, keys: wanted})
	e.Waits.Blocked.Block(s, keys, wanted.Kind.String(), wanted.Deadline)
	if wanted.NeedsKeys {
		e.Waits.Blocked.Depend(s)
	}
}

// serveWaiters lets the waiters of each ready key take from it, in order of
// arrival. BLMOVE may make another key ready, which is then served too.
func (e *Engine) serveWaiters() {
	e.Timer.EndRun()
	e.Timer.clockIsStale = true
	for e.Waits.Blocked.HasReady() {
		key := e.Waits.Blocked.TakeReady()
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
		queue := e.Waits.Blocked.Queue(key, entry.Kind.String())
		for skipped < len(queue) && !queue[skipped].wait.keys.Wants(name, entry) {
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
		s, found := e.Waits.Blocked.FirstDependent(key)
		if !found {
			return
		}
		name := []byte(key.Name)
		if entry, exists := s.DB.Peek(name); exists && entry.Kind == s.wait.keys.Kind {
			return
		}
		e.resume(s, name)
	}
}

// resume ends a session's wait, and finishes its command with key. A client that
// has left gets nothing.
func (e *Engine) resume(s *Session, key []byte) {
	blocked := s.wait
	e.Waits.release(s)
	if s.Closing() || e.HungUp(s) {
		return
	}
	mark := s.mark()
	start := e.Timer.readStopwatch()
	e.failCall(blocked.cmd, &s.Out, e.Executor.Resume(blocked.keys, key, s.DB, &s.Out))
	e.Timer.charge(blocked.cmd, e.Timer.readStopwatch()-start)
	s.applyReplyMode(mark.out)
	if e.log != nil {
		e.log.holdReply(s, e.log.mayReveal(blocked.cmd), mark)
	}
}

// TimeOut ends the blocked commands whose deadlines are at or before an instant.
func (e *Engine) TimeOut(instant int64) {
	for {
		s, deadline := e.Waits.Blocked.Soonest()
		if deadline == blocking.NoDeadline || deadline > instant {
			return
		}
		e.Interrupt(s, nil)
	}
}
