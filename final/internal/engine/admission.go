package engine

import (
	"slices"
	"strings"

	"example.com/redigo/internal/command"
)

const errNoAuth = command.Error("NOAUTH Authentication required.")

// admit returns the request's command, and the reason why it may not run now, if
// there is one. The command is nil if the request names none or has a bad arity.
func (e *Engine) admit(s *Session, args [][]byte) (*command.Command, error) {
	if s.origin != fromClient {
		return e.admitLogged(s, args)
	}
	cmd, err := e.Commands.Resolve(args)
	s.LastCommand = cmd
	if err != nil {
		return cmd, err
	}
	if e.NeedsAuth(s) || e.Script.Busy || s.tx.open || s.Subscriptions > 0 || s.Monitoring || s.Replica != nil {
		err = e.checkState(s, cmd)
	}
	if err == nil && (e.log.failing() || (e.evictor.Limited() && cmd.Flags&command.ReadOnly == 0)) {
		err = e.checkResources(s, command.Request{Command: cmd, Args: args})
	}
	if err == nil && (cmd.Flags&command.Write != 0 || (cmd.Flags&command.RunsQueue != 0 && s.tx.writes)) {
		err = e.RefusesWrites()
	}
	if err == nil && e.Loading && s.needsData(cmd) { // as in Redis, READONLY comes first
		err = command.Error("LOADING Redis is loading the dataset in memory")
	}
	return cmd, err
}

// checkState refuses a command that the state of the session or the server rules out. Most
// requests are in none of these states, so admit asks about each before it calls.
func (e *Engine) checkState(s *Session, cmd *command.Command) error {
	switch {
	case e.NeedsAuth(s) && cmd.Flags&command.NoAuth == 0:
		return errNoAuth
	case e.Script.Busy && cmd.Flags&command.AllowBusy == 0:
		return ErrBusy
	case s.tx.open && cmd.Flags&command.NoMulti != 0:
		return command.Error("ERR Command not allowed inside a transaction")
	case s.ListensOnly() && cmd.Flags&command.WhileSubscribed == 0:
		return errListensOnly(cmd.Name)
	case (s.Monitoring || s.IsReplica()) && cmd.Flags&(command.ReadOnly|command.Write|command.MayWrite) != 0:
		return command.Error("ERR Replica can't interact with the keyspace")
	}
	return nil
}

// needsData reports whether cmd, or a command that it would run from the queue, needs the data.
func (s *Session) needsData(cmd *command.Command) bool {
	return slices.ContainsFunc(s.requestsRunBy(command.Request{Command: cmd}), func(r command.Request) bool {
		return !r.WorksWhileLoading()
	})
}

// checkResources refuses a request for which the log or the memory has no room.
func (e *Engine) checkResources(s *Session, r command.Request) error {
	requests := s.requestsRunBy(r)
	if e.log.failing() {
		if err := e.log.check(requests); err != nil {
			return err
		}
	}
	if e.evictor.Limited() {
		return e.evictor.CheckRoom(s.DB, requests)
	}
	return nil
}

// refuse answers a request that was not admitted. If a transaction is open, it
// can no longer succeed.
func (e *Engine) refuse(s *Session, r command.Request, reason error) {
	e.Timer.EndRun()
	e.countRejection(r.Args)
	if leaf := e.Commands.FindLeaf(r.Args); leaf != nil && leaf.Flags&command.AsksForDebugger != 0 {
		s.wantsDebugger = true // valkey-cli adds an argument, and so ends up here
	}
	named := e.Commands.Find(r.Args[0]) // this finds a command with a bad arity too
	switch {
	case r.Command == nil && speaksHTTP(r.Args):
		e.Config.Log.Warn("dropping a client", "addr", s.Peer, "reason", "it speaks HTTP")
		e.Kill(s)
	case named != nil && named.Flags&command.RunsQueue != 0:
		e.endTransaction(s)
		text := strings.TrimPrefix(reason.Error(), "ERR ")
		e.replyError(&s.Out, command.Error("EXECABORT Transaction discarded because of: "+text))
	default:
		s.tx.aborted = s.tx.open
		e.replyError(&s.Out, reason)
	}
}

func errListensOnly(name string) error {
	return command.Error("ERR Can't execute '" + name + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context")
}

// countRejection counts a request that was refused before it ran, if it names a command.
func (e *Engine) countRejection(args [][]byte) {
	if cmd := e.Commands.FindLeaf(args); cmd != nil {
		e.Stats.Of(cmd).Rejected++
	}
}
