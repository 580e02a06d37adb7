package engine

import (
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/tracking"
)

// Invalidations.
//
// An event arrives in the middle of a command, whose reply may hold the very value
// that is now out of date. So a stale key is only noted then, and its invalidation
// is sent after that reply.

// invalidationChannel is where a RESP2 connection receives invalidations.
const invalidationChannel = "__redis__:invalidate"

// tracker is the engine's side of client-side caching.
type tracker struct {
	table   *tracking.Table
	clients int        // sessions that track
	writer  *Session   // whose request is running, if that session tracks
	owed    []*Session // those that have stale keys
	flushed bool       // every key is stale, for everyone
}

func (e *Engine) isTracking(id tracking.ID) bool {
	s := e.sessions[id]
	return s != nil && s.tracked != nil
}

// trackReads remembers the keys that a tracking session has just read. A script's
// own keys do not count: the commands that it runs come here one by one.
func (e *Engine) trackReads(s *Session, r command.Request) {
	t := s.tracked
	cached := !t.broadcast && (!t.optIn || t.caching) && (!t.optOut || !t.caching)
	if cached && r.Flags&(command.ReadOnly|command.RunsScript) == command.ReadOnly {
		for _, key := range r.Keys.In(r.Args) {
			e.tracker.table.Remember(s.id, key)
		}
	}
}

// endCaching ends the effect of CLIENT CACHING after the command or transaction
// that followed it.
func (s *Session) endCaching(cmd *command.Command) {
	if !s.tx.open && (cmd == nil || cmd.Flags&command.KeepsCaching == 0) {
		s.tracked.caching = false
	}
}

// noteStale notes who must be told of an event.
func (e *Engine) noteStale(event effect.Event) {
	if event.Name == effect.Replaced {
		e.tracker.table.ForgetKeys()
		e.tracker.flushed = true
		return
	}
	writer := e.tracker.writer
	if event.Name == effect.Expired || event.Name == effect.Evicted {
		writer = nil // the client that came across the key did not change it
	}
	for _, id := range e.tracker.table.Take(event.Key) {
		e.oweInvalidation(id, string(event.Key), writer)
	}
	for id := range e.tracker.table.Listeners(event.Key) {
		e.oweInvalidation(id, string(event.Key), writer)
	}
}

func (e *Engine) oweInvalidation(id tracking.ID, key string, writer *Session) {
	s := e.sessions[id]
	if s == nil || s.tracked == nil || (s == writer && s.tracked.noLoop) {
		return
	}
	if len(s.tracked.stale) == 0 {
		e.tracker.owed = append(e.tracker.owed, s)
	}
	s.tracked.stale = append(s.tracked.stale, key)
}

// sendInvalidations runs after each request, and after background work.
func (e *Engine) sendInvalidations() {
	e.shrinkTracking()
	for _, s := range e.tracker.owed {
		if s.tracked != nil {
			e.sendStaleKeys(s)
		}
	}
	e.tracker.owed = nil
	if e.tracker.flushed {
		e.tracker.flushed = false
		for _, s := range e.sessions {
			if s.tracked != nil {
				e.invalidate(s, nil)
			}
		}
	}
}

// shrinkTracking keeps the table within tracking-table-max-keys.
func (e *Engine) shrinkTracking() {
	keys, _, _ := e.tracker.table.Size()
	if e.cfg.TrackedKeys == 0 || keys <= e.cfg.TrackedKeys {
		return
	}
	for key, readers := range e.tracker.table.Shrink(e.cfg.TrackedKeys) {
		for _, id := range readers {
			e.oweInvalidation(id, key, nil)
		}
	}
}

// sendStaleKeys sends one message for each prefix in broadcast mode, and otherwise
// one for each key, as Redis does.
func (e *Engine) sendStaleKeys(s *Session) {
	messages := slices.Chunk(s.tracked.stale, 1)
	if s.tracked.broadcast {
		messages = tracking.ByPrefix(s.tracked.stale, s.tracked.prefixes)
	}
	s.tracked.stale = nil
	for keys := range messages {
		e.invalidate(s, keys)
	}
}

// invalidate tells a session that keys are stale. nil stands for all keys.
func (e *Engine) invalidate(s *Session, keys []string) {
	out := e.startInvalidation(s)
	switch {
	case out == nil:
	case keys == nil:
		out.Null()
	default:
		out.Array(len(keys))
		for _, key := range keys {
			out.String(key)
		}
	}
}

// startInvalidation appends all of an invalidation but its keys, and returns where
// those go. It returns nil if no connection can take the message.
func (e *Engine) startInvalidation(s *Session) *resp.Output {
	to := s
	if s.tracked.redirect != 0 {
		to = e.sessions[s.tracked.redirect]
	}
	var out *resp.Output
	switch {
	case to == nil:
		e.reportBrokenRedirect(s)
	case to.Closing():
	case to.Out.RESP3:
		out = e.pushTo(to)
		out.Push(2)
		out.String("invalidate")
	case s.tracked.redirect != 0 && to.subscriptions > 0:
		out = e.pushTo(to)
		out.Push(3)
		out.String("message")
		out.String(invalidationChannel)
	}
	return out
}

func (e *Engine) reportBrokenRedirect(s *Session) {
	s.tracked.brokenRedirect = true
	if s.Out.RESP3 {
		out := e.pushTo(s)
		out.Push(2)
		out.String("tracking-redir-broken")
		out.Int(s.tracked.redirect)
	}
}
