package lua

import (
	"fmt"
	"log/slog"
	"math"
	"runtime/debug"
	"strconv"
	"strings"
)

// pollInterval is how many steps of work pass between two calls of State.Poll.
const pollInterval = 20_000

// State is what all the threads of an interpreter share. It runs one program at a time.
type State struct {
	Main       *Thread
	Globals    *Table
	StringMeta *Table // the metatable of all strings, which must be read-only
	// Poll is called now and then while a program runs. An error stops the program, and
	// no pcall can catch it.
	Poll func() error
	// MaxMemory is how many bytes a program's values may take. More stops it with ErrMemory.
	MaxMemory int
	// Footprint rises to about the most that one program has allocated between two measures.
	Footprint int

	log        *slog.Logger
	budget     int // steps until the next poll
	unfinished map[*Thread]bool
	memory
}

// NewState returns an interpreter with no globals. A fault of its own is written to log.
func NewState(log *slog.Logger, poll func() error) *State {
	s := &State{Globals: &Table{}, Poll: poll, MaxMemory: math.MaxInt, log: log, unfinished: map[*Thread]bool{}}
	s.Main, s.limit = &Thread{State: s}, s.MaxMemory
	return s
}

// Run calls body as the main program, and then lets go of all that the program has made.
func (s *State) Run(body func(t *Thread)) *Error {
	t := s.Main
	s.budget = pollInterval
	s.memory = memory{used: threadSize, limit: s.MaxMemory, epoch: s.epoch, reapAt: fewCoroutines}
	failure := t.try(0, func() *Error { body(t); return nil })
	s.Footprint = max(s.Footprint, s.used)
	s.epoch++ // nothing has this mark, so every coroutine ends
	s.reap()
	clear(t.stack)
	t.stack, t.top, t.peak = t.stack[:0], 0, 0
	if cap(t.stack) > largestKept/valueSize || cap(t.text) > largestKept {
		*t = Thread{State: s}
	}
	return failure
}

// Spend records steps of work, each about that of a simple statement. It may poll.
func (t *Thread) Spend(steps int) {
	if t.budget -= steps; t.budget < 0 {
		t.poll()
	}
}

func (t *Thread) poll() {
	t.budget = pollInterval
	if err := t.Poll(); err != nil {
		t.Stop(err)
	}
	if len(t.unfinished) > t.reapAt {
		t.measure()
		t.reap()
	}
}

// site is a place in a program where something can fail.
type site struct {
	chunk    string
	line     int
	operands []variable
}

// variable is how an error names an operand, as in "local 'x'". Both parts may be empty.
type variable struct{ kind, name string }

// position returns the "user_script:3: " that starts an error message.
func (s *site) position() string {
	if s == nil {
		return ""
	}
	return s.chunk + ":" + strconv.Itoa(s.line) + ": "
}

func (s *site) operand(i int) variable {
	if s == nil || i >= len(s.operands) {
		return variable{}
	}
	return s.operands[i]
}

// caller returns the site of the call that is level calls up, or nil. Level 1 is the running one.
func (t *Thread) caller(level int) *site {
	if level < 1 || level > len(t.sites) {
		return nil
	}
	return t.sites[len(t.sites)-level]
}

// Position returns the "user_script:3: " for a call, as [Thread.caller] counts them, or "".
func (t *Thread) Position(level int) string { return t.caller(level).position() }

// innermost returns the site of the latest call that Lua code has made, or nil.
func (t *Thread) innermost() *site {
	for level := range t.sites {
		if at := t.caller(level + 1); at != nil {
			return at
		}
	}
	return nil
}

// Error is what a program has raised, and where.
type Error struct {
	Value   Value
	Stopped error // the reason, if the program was stopped instead
	at      *site
}

// Place returns the "user_script:3" of the error, or "".
func (e *Error) Place() string { return strings.TrimSuffix(e.at.position(), ": ") }

// Throw raises v as an error. Like Errorf, it has a result only so that a Native can end
// with "return t.Throw(v)".
func (t *Thread) Throw(v Value) int { panic(&Error{Value: v, at: t.innermost()}) }

// Raise is Throw for a Native that returns at once, with Raise's result. A panic takes about
// a microsecond, so this error travels by plain returns as long as it passes only statements.
func (t *Thread) Raise(v Value) int {
	t.raised = &Error{Value: v, at: t.innermost()}
	return 0
}

// throw sends any error on its way by a panic, from where it cannot return.
func (e *Error) throw() {
	if e != nil {
		panic(e)
	}
}

// Errorf raises a message that starts with the position of the running Native's caller.
func (t *Thread) Errorf(format string, args ...any) int {
	return t.Throw(t.NewString(t.Position(1) + fmt.Sprintf(format, args...)))
}

// fail raises the error of an operator, which Lua code uses at a site, or Go at none.
func (t *Thread) fail(at *site, message string) {
	if at == nil {
		t.Throw(t.NewString(message))
	}
	panic(&Error{Value: t.NewString(at.position() + message), at: at})
}

// Stop ends the program with an error that it cannot catch.
func (t *Thread) Stop(reason error) { panic(&Error{Stopped: reason, at: t.innermost()}) }

// Protect calls the value that has args others above it on the stack. It leaves the results
// in their place, or else nothing, and returns the error.
func (t *Thread) Protect(args int) *Error {
	at := t.top - args - 1
	t.protected++
	failure := t.try(at, func() *Error { return t.nest(at, nil) })
	t.protected--
	return failure.passOnStop()
}

func (e *Error) passOnStop() *Error {
	if e != nil && e.Stopped != nil {
		panic(e)
	}
	return e
}

// try calls body. After any error it puts the thread back as it was, up to slot top.
func (t *Thread) try(top int, body func() *Error) (failure *Error) {
	frame, calls, text, nested := t.frame, len(t.sites), len(t.text), t.nested
	defer func() {
		if cause := recover(); cause != nil {
			if failure, _ = cause.(*Error); failure == nil {
				t.log.Error("a script caused a panic", "cause", cause, "stack", string(debug.Stack()))
				failure = &Error{Stopped: fmt.Errorf("ERR internal error: %v", cause)}
			}
		}
		if failure != nil {
			t.close(top)
			t.frame, t.top, t.sites, t.text, t.nested, t.raised = frame, top, t.sites[:calls], t.text[:text], nested, nil
		}
	}()
	return body()
}
