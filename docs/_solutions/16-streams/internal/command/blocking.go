package command

// Blocking commands.
//
// A handler may never wait, because it would stop the whole loop. So a BLPOP
// with nothing to pop only records what its session waits for, and gives no
// reply. A write to such a key marks the key as ready. When that command is
// over, the engine lets each waiting session try again, and wakes those that succeed.

import (
	"math"
	"slices"
	"strconv"

	"myredis/internal/store"
)

// blpop handles BLPOP key [key ...] timeout.
func blpop(c *call) error {
	keys := c.args[:len(c.args)-1]
	deadline, err := c.parseTimeout(c.args[len(keys)])
	if err != nil {
		return err
	}
	for _, key := range keys {
		list, err := c.lookupList(key)
		if err != nil {
			return err
		}
		if list.Len() > 0 {
			c.out.Bulks([]string{key, list.PopFront()})
			c.db.SaveList(key, list)
			c.effect = []string{"LPOP", key} // a replay must never wait
			return nil
		}
	}
	if c.engine.inExec { // nobody could push while a transaction runs
		c.out.NullArray()
		return nil
	}
	c.block(keys, deadline, func(key string) bool {
		if !c.engine.holdsList(key) {
			return false
		}
		c.args = []string{key, "0"}
		return blpop(c) == nil // it finds an element now, so it does not block
	})
	return nil
}

// Blocked reports whether the session waits for a key. Until it is woken, its
// later requests must not run.
func (s *Session) Blocked() bool {
	return len(s.waitsFor) > 0
}

// block makes the session wait for any of keys. After each write to one of them, try
// is called with that key. It either replies and returns true, or changes nothing.
func (c *call) block(keys []string, deadline int64, try func(key string) bool) {
	e, s := c.engine, c.session
	s.waitsFor = keys
	s.resume = func(key string) bool {
		done := try(key)
		e.logChanges(c)
		return done
	}
	for _, key := range keys {
		e.waiters.add(key, s)
	}
	if deadline != store.NoDeadline {
		e.deadlines[s] = deadline
	}
}

// unblock ends the wait of s, on all of its keys.
func (e *Engine) unblock(s *Session) {
	for _, key := range s.waitsFor {
		e.waiters.remove(key, s)
	}
	s.waitsFor, s.resume = nil, nil
	delete(e.deadlines, s)
}

// serveWaiters lets the waiters of each ready key try again, in the order in which
// they came. One that finds nothing keeps its place.
func (e *Engine) serveWaiters() {
	for len(e.ready) > 0 {
		key := e.ready[0]
		e.ready = e.ready[1:]
		for _, s := range slices.Clone(e.waiters[key]) { // unblock changes the slice
			if s.resume(key) {
				e.unblock(s)
				s.Wake()
			}
		}
	}
}

// holdsList reports whether key has an element to pop.
func (e *Engine) holdsList(key string) bool {
	entry, _ := e.db.Peek(key)
	_, ok := entry.Value.(store.List)
	return ok
}

// maxTimeout is the longest wait in seconds. Its deadline fits in an int64.
const maxTimeout = 1e15

// parseTimeout turns seconds into a deadline. A timeout of 0 never ends.
func (c *call) parseTimeout(text string) (int64, error) {
	seconds, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || math.IsNaN(seconds) || seconds > maxTimeout:
		return 0, replyError("ERR timeout is not a float or out of range")
	case seconds < 0:
		return 0, replyError("ERR timeout is negative")
	case seconds == 0:
		return store.NoDeadline, nil
	}
	return c.db.Now() + int64(math.Ceil(seconds*1000)), nil
}

// NextTimeout returns the earliest deadline of a blocked session, or false if
// there is none.
func (e *Engine) NextTimeout() (int64, bool) {
	first := int64(math.MaxInt64)
	for _, deadline := range e.deadlines {
		first = min(first, deadline)
	}
	return first, len(e.deadlines) > 0
}

// TimeOutWaiters gives the null array to each session whose deadline has come.
func (e *Engine) TimeOutWaiters() {
	e.db.Tick()
	for s, deadline := range e.deadlines {
		if deadline <= e.db.Now() {
			e.unblock(s)
			s.out.NullArray()
			s.Wake()
		}
	}
}
