package engine

import (
	"errors"
	"fmt"

	"example.com/redigo/internal/command"
)

// Apply runs or queues a request that has happened already, in the session of a log or
// of a primary. No limit applies to it, and its reply is dropped. It returns why the
// request does not belong there, or why it failed, even if that was inside a transaction.
func (e *Engine) Apply(s *Session, args [][]byte) error {
	if len(args) == 0 {
		return nil
	}
	cmd, outcome, err := e.dispatch(s, args)
	s.Out.Truncate(0)
	if outcome != executed {
		return err
	}
	r := command.Request{Command: cmd, Args: args}
	if s.origin == fromPrimary { // while a log is replayed, there is no client, and nothing to evict or save
		e.settle(s, r)
	}
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[nestedError](err); ok {
		r = inner.request
	}
	if keys := r.Keys.In(r.Args); len(keys) > 0 {
		return fmt.Errorf("%s of the key '%.64s': %w", r.Name, keys[0], err)
	}
	return fmt.Errorf("%s: %w", r.Name, err)
}

// Replayer runs the commands of one log.
type Replayer struct {
	engine  *Engine
	session *Session
}

// NewReplayer returns a Replayer that starts in database 0.
func NewReplayer(e *Engine) *Replayer {
	return &Replayer{engine: e, session: &Session{DB: e.Store.DB(0), origin: fromLog}}
}

// Run applies up to MaxBatch requests until one fails, and returns how many did not.
func (r *Replayer) Run(requests [][][]byte) (int, error) {
	r.engine.Prepare(r.session, requests)
	for i, args := range requests {
		if err := r.engine.Apply(r.session, args); err != nil {
			return i, err
		}
	}
	return len(requests), nil
}

// DiscardTransaction drops the requests that were queued since a MULTI.
func (r *Replayer) DiscardTransaction() {
	r.engine.endTransaction(r.session)
}

// logOnly has the commands that no client can send.
var logOnly = func() (table command.Table) {
	for _, spec := range command.LogOnly {
		table.Add("generic", spec)
	}
	return table
}()

// admitLogged admits only what belongs in a log or in a primary's stream. The
// stream also has published messages, PING and REPLCONF.
func (e *Engine) admitLogged(s *Session, args [][]byte) (*command.Command, error) {
	if logOnly.Find(args[0]) != nil {
		return logOnly.Resolve(args)
	}
	cmd, err := e.Commands.Resolve(args)
	if err != nil {
		return nil, err
	}
	s.LastCommand = cmd
	belongs := command.InLog
	if s.origin == fromPrimary {
		belongs |= command.Publishes | command.InStream
	}
	if cmd.Flags&(command.Write|command.Blocking) != command.Write && cmd.Flags&belongs == 0 {
		return nil, errors.New(cmd.Name + " does not belong in a log")
	}
	return cmd, nil
}
