package command

// Blocking commands.
//
// A handler may never wait, because it would stop the whole loop. So a BLPOP
// with nothing to pop only records what its session waits for, and gives no
// reply. A write to such a key marks the key as ready. When that command is
// over, the engine pops for the waiting sessions and wakes them.

import (
	"math"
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
	c.engine.block(c.session, keys, deadline)
	return nil
}

// Blocked reports whether the session waits in BLPOP. Until it is woken, its
// later requests must not run.
func (s *Session) Blocked() bool {
	return len(s.waitsFor) > 0
}

// block makes s wait for any of keys.
func (e *Engine) block(s *Session, keys []string, deadline int64) {
	s.waitsFor = keys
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
	s.waitsFor = nil
	delete(e.deadlines, s)
}

// serveWaiters hands the elements of the ready keys to the sessions that have
// waited longest.
func (e *Engine) serveWaiters() {
	for len(e.ready) > 0 {
		key := e.ready[0]
		e.ready = e.ready[1:]
		for len(e.waiters[key]) > 0 && e.holdsList(key) {
			s := e.waiters[key][0]
			e.unblock(s)
			// This BLPOP finds an element, so it can neither fail nor block.
			_ = e.execute(e.newCall(s, []string{"BLPOP", key, "0"}), command{handler: blpop})
			s.Wake()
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
