package command

import (
	"math"
	"strconv"

	"myredis/internal/store"
)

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

// TimeOutWaiters answers each session whose deadline has come. WAIT gets the number
// of replicas so far, and any other command the null array.
func (e *Engine) TimeOutWaiters() {
	e.db.Tick()
	for s, deadline := range e.deadlines {
		if deadline <= e.db.Now() {
			if s.acks != nil {
				s.out.Int(e.Primary.Confirmed(s.acks.Offset))
			} else {
				s.out.NullArray()
			}
			e.unblock(s)
			s.Wake()
		}
	}
}
