package lua

import (
	"errors"
	"iter"
)

// fewCoroutines is how many may be unfinished before it is worth looking for abandoned ones.
const fewCoroutines = 2000

var errAbandoned = errors.New("nothing can resume this coroutine")

// coroutine is the part of a thread that lets it pause. Its calls are on a Go stack of its
// own, which iter.Pull provides.
type coroutine struct {
	resume  func() (struct{}, bool)
	stop    func()
	pause   func(struct{}) bool
	failure *Error
	active  bool // it is running, or waits for another that it has resumed

	nested, outer int // calls from Go, in this thread and in those that wait for it
	protected     int // calls of Protect, across which Lua cannot yield
}

// NewThread returns a coroutine that will run argument n.
func (t *Thread) NewThread(n int) *Thread {
	f := t.Arg(n)
	if f.Function() == nil || f.Function().native != nil {
		t.ArgError(n, "Lua function expected")
	}
	t.Charge(threadSize)
	co := &Thread{State: t.State}
	co.Push(f)
	co.resume, co.stop = iter.Pull(func(pause func(struct{}) bool) {
		co.pause = pause
		co.failure = co.try(0, func() *Error { return co.nest(0, nil) })
	})
	t.unfinished[co] = true
	return co
}

// Status is co's state as t sees it, in the words of coroutine.status.
func (t *Thread) Status(co *Thread) string {
	switch {
	case co == t:
		return "running"
	case co.active:
		return "normal"
	case co.resume != nil:
		return "suspended"
	}
	return "dead"
}

// Resume gives co some values, and runs it until it yields or ends. Unless that fails, it
// pushes the values that co gives back, and returns their number.
func (t *Thread) Resume(co *Thread, values []Value) (int, *Error) {
	if status := t.Status(co); status != "suspended" {
		return 0, &Error{Value: t.NewString("cannot resume " + status + " coroutine")}
	}
	if co.outer = t.outer + t.nested; co.outer+co.nested >= maxNested {
		return 0, &Error{Value: String("C stack overflow")}
	}
	co.pushAll(values)
	co.active = true
	_, paused := co.resume()
	co.active = false
	results, failure := co.Args(), co.failure
	t.pushAll(results)
	if co.top = co.base; !paused {
		delete(t.unfinished, co)
		*co = Thread{State: t.State}
	}
	return len(results), failure.passOnStop()
}

// Yield is coroutine.yield. Its arguments go to Resume, and the next Resume's are its results.
func Yield(t *Thread) int {
	if t == t.Main || t.protected > 0 {
		return t.Throw(String("attempt to yield across metamethod/C-call boundary"))
	}
	if !t.pause(struct{}{}) {
		t.Stop(errAbandoned)
	}
	return t.Top()
}

// reap ends the coroutines that the last measure did not reach. Go cannot collect a paused one.
func (s *State) reap() {
	for co := range s.unfinished {
		if co.mark != s.epoch && !co.active {
			co.stop()
			delete(s.unfinished, co)
		}
	}
	s.reapAt = 2*len(s.unfinished) + fewCoroutines
}
