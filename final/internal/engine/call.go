package engine

import (
	"errors"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/resp"
)

// Call is a command being run: all that its Handler may use.
type Call struct {
	Engine  *Engine
	Session *Session
	Out     *resp.Output
	Command *command.Command
	Args    [][]byte // those after the name; valid only during the call
	Nested  bool     // another command has called this one
}

// level says who has called a command: a client, or another command.
type level bool

const (
	topLevel level = false
	nested   level = true
)

// execute runs a command that has been admitted, times it, and shows it to the
// monitors. A nested command cannot block, because its caller could not wait.
// If the command fails, the error is both its reply and the result.
func (e *Engine) execute(s *Session, r command.Request, out *resp.Output, at level) (err error) {
	if at == nested && r.Flags&command.Write != 0 { // it cannot be postponed
		e.Snapshots.Relieve()
	}
	if e.OnClientWrite != nil && r.Flags&command.Write != 0 && s.origin == fromClient {
		e.OnClientWrite()
	}
	e.Stats.Commands++
	timed := r.Flags&command.Untimed == 0 || !isShort(r.Args) || e.timesAll()
	if (timed || e.Timer.run != r.Command) && !e.Timer.justRead {
		e.Timer.readStopwatch()
	}
	if !timed {
		e.Timer.run = r.Command
	}
	e.Timer.justRead = r.Flags&command.RunsQueue != 0 // its first command starts with it
	start, replyStart := e.Timer.lastReading, out.Len()

	isScript := r.Flags&command.RunsScript != 0
	if isScript && len(e.Pushes.monitors) > 0 { // it is shown ahead of its own commands
		e.Pushes.feedMonitors(s, r.Command, r.Args)
	}
	if r.IsData() {
		var wait *command.Wait
		wait, err = e.Executor.Run(r, s.DB, out, at == topLevel)
		if wait != nil {
			e.block(s, r.Command, wait)
		}
	} else {
		err = e.callHandler(s, r, out, at)
	}
	if err != nil {
		e.failCall(r.Command, out, err)
	}

	e.Stats.Of(r.Command).Calls++
	if timed || out.Len()-replyStart > shortMessage {
		if !e.Timer.justRead || e.Timer.lastReading == start { // or it ends with its last command
			e.Timer.readStopwatch()
		}
		took := e.Timer.lastReading - start
		if timed {
			e.Timer.charge(r.Command, took)
		}
		e.noteDuration(s, r, took)
	}
	if len(e.Pushes.monitors) > 0 && !isScript {
		e.Pushes.feedMonitors(s, r.Command, r.Args)
		e.Timer.clockIsStale = true
	}
	if s.Tracking != nil {
		e.Tracker.trackReads(s, r)
		e.Timer.justRead = false
	}
	return err
}

// failCall ends a call of cmd with err, if there is one.
func (e *Engine) failCall(cmd *command.Command, out *resp.Output, err error) {
	if _, replied := errors.AsType[nestedError](err); err != nil && !replied {
		e.Stats.Of(cmd).Failed++
		e.replyError(out, err)
	}
}

// callHandler runs a command's Handler. It keeps the call's memory for
// the next one, so that only a nested command allocates.
func (e *Engine) callHandler(s *Session, r command.Request, out *resp.Output, at level) error {
	c := e.spareCall
	if c == nil {
		c = new(Call)
	}
	e.spareCall = nil
	*c = Call{Engine: e, Session: s, Out: out, Command: r.Command, Args: r.Args[1:], Nested: at == nested}
	handler := e.Commands.handlers[r.Number]
	if handler == nil {
		handler = e.extension
	}
	err := handler(c)
	*c = Call{}
	e.spareCall = c
	return err
}

// atomically calls run, which executes nested commands. They see the caller's
// instant of time, and their effects are replayed whole or not at all. Each of
// them may nest commands of its own in turn.
func (c *Call) atomically(run func()) {
	e := c.Engine
	outer := e.Pushes.nesting
	e.Pushes.nesting = c.Session
	e.Effects.Begin()
	run()
	e.Effects.End(c.Session.DB.Index())
	e.Pushes.nesting = outer
}

// nestedError is the failure of a command inside a transaction. It is part of
// EXEC's reply already, and EXEC itself has not failed.
type nestedError struct {
	error
	request command.Request
}
