package engine

import (
	"errors"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/resp"
)

// call is one of the engine's own commands being run: all that its handler may use.
type call struct {
	engine  *Engine
	session *Session
	out     *resp.Output
	cmd     *command.Command
	args    [][]byte // those after the name; valid only during the call
	nested  bool     // another command has called this one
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
		e.snapshots.Relieve()
	}
	e.Stats.commands++
	timed := e.mustTime(r)
	if (timed || e.timer.run != r.Command) && !e.timer.justRead {
		e.readStopwatch()
	}
	if !timed {
		e.timer.run = r.Command
	}
	e.timer.justRead = false
	start, replyStart := e.timer.lastReading, out.Len()

	isScript := r.Flags&command.RunsScript != 0
	if isScript && len(e.monitors) > 0 { // it is shown ahead of its own commands
		e.feedMonitors(s, r.Command, r.Args)
	}
	if r.IsData() {
		var wait *command.Wait
		wait, err = e.executor.Run(r, s.db, out, at == topLevel)
		if wait != nil {
			e.block(s, r.Command, wait)
		}
	} else {
		err = e.callHandler(s, r, out, at)
	}
	if err != nil {
		e.failCall(r.Command, out, err)
	}

	r.Stats.Calls++
	if timed || out.Len()-replyStart > shortMessage {
		took := e.readStopwatch() - start
		if timed {
			e.charge(r.Command, took)
		}
		e.noteDuration(s, r, took)
	}
	if len(e.monitors) > 0 && !isScript {
		e.feedMonitors(s, r.Command, r.Args)
	}
	if s.tracked != nil {
		e.trackReads(s, r)
	}
	return err
}

// failCall ends a call of cmd with err, if there is one.
func (e *Engine) failCall(cmd *command.Command, out *resp.Output, err error) {
	if _, replied := errors.AsType[nestedError](err); err != nil && !replied {
		cmd.Stats.Failed++
		e.replyError(out, err)
	}
}

// callHandler runs one of the engine's own commands. It keeps the call's memory for
// the next one, so that only a nested command allocates.
func (e *Engine) callHandler(s *Session, r command.Request, out *resp.Output, at level) error {
	c := e.spareCall
	if c == nil {
		c = new(call)
	}
	e.spareCall = nil
	*c = call{engine: e, session: s, out: out, cmd: r.Command, args: r.Args[1:], nested: at == nested}
	err := e.handlers[r.Command](c)
	*c = call{}
	e.spareCall = c
	return err
}

// atomically calls run, which executes nested commands. They see the caller's
// instant of time, and their effects are replayed whole or not at all. Each of
// them may nest commands of its own in turn.
func (c *call) atomically(run func()) {
	e := c.engine
	outer := e.ownPushes.to
	e.ownPushes.to = c.session
	e.effects.Begin()
	run()
	e.effects.End(c.session.db.Index())
	e.ownPushes.to = outer
}

// nestedError is the failure of a command inside a transaction. It is part of
// EXEC's reply already, and EXEC itself has not failed.
type nestedError struct {
	error
	request command.Request
}

// runAtomically runs requests from inside a handler, appends their replies, and
// returns the first failure among them.
func (c *call) runAtomically(requests []command.Request) (first error) {
	c.atomically(func() {
		for _, r := range requests {
			if err := c.engine.execute(c.session, r, c.out, nested); err != nil && first == nil {
				first = nestedError{err, r}
			}
		}
	})
	return first
}
