package engine

import (
	"errors"
	"fmt"

	"example.com/redigo/internal/command"
)

// replayer runs the log's commands, as a client to which no limit applies.
type replayer struct {
	engine  *Engine
	session *Session
}

func newReplayer(e *Engine) *replayer {
	return &replayer{engine: e, session: &Session{db: e.Store.DB(0)}}
}

// run runs requests until one fails, and returns how many did not.
func (r *replayer) run(requests [][][]byte) (int, error) {
	r.engine.Prepare(r.session, requests)
	defer r.session.Out.Truncate(0)
	for i, args := range requests {
		if len(args) == 0 {
			continue
		}
		if err := r.runOne(args); err != nil {
			return i, err
		}
	}
	return len(requests), nil
}

// runOne runs or queues one request. An error inside a transaction counts too.
func (r *replayer) runOne(args [][]byte) error {
	e, s := r.engine, r.session
	cmd, err := e.resolveLogged(args)
	if err != nil {
		return err
	}
	if cmd.Flags&command.Publishes != 0 {
		return errNotLogged(cmd)
	}
	request := command.Request{Command: cmd, Args: args}
	if s.tx.open && cmd.Flags&command.NotQueued == 0 {
		s.enqueue(request)
		return nil
	}
	errorsBefore := e.Stats.errors
	e.execute(s, request, &s.Out, topLevel)
	if e.Stats.errors > errorsBefore {
		return fmt.Errorf("%s: %w", nameAndKey(request), e.lastError)
	}
	return nil
}

// nameAndKey describes a request by its command and its first key, if it has one.
func nameAndKey(r command.Request) string {
	keys := r.Keys.In(r.Args)
	if len(keys) == 0 {
		return r.Name
	}
	return fmt.Sprintf("%s of the key '%.64s'", r.Name, keys[0])
}

// discardTransaction drops the requests that were queued since a MULTI.
func (r *replayer) discardTransaction() {
	r.engine.endTransaction(r.session)
}

// logOnly has the commands that no client can send.
var logOnly = func() (table command.Table) {
	for _, spec := range command.LogOnly {
		table.Add("generic", spec)
	}
	return table
}()

// resolveLogged admits only what belongs in a log or in a primary's stream. The
// stream has published messages too. Its PING and REPLCONF are the link's business.
func (e *Engine) resolveLogged(args [][]byte) (*command.Command, error) {
	if logOnly.Find(args[0]) != nil {
		return logOnly.Resolve(args)
	}
	cmd, err := e.table.Resolve(args)
	if err != nil {
		return nil, err
	}
	writes := cmd.Flags&command.Write != 0 && cmd.Flags&command.Blocking == 0
	if !writes && cmd.Flags&(command.InLog|command.Publishes) == 0 {
		return nil, errNotLogged(cmd)
	}
	return cmd, nil
}

func errNotLogged(cmd *command.Command) error {
	return errors.New(cmd.Name + " does not belong in a log")
}
