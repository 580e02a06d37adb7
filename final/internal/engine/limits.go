package engine

import (
	"bytes"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
)

// unauthenticatedOutput is the output that a client may leave unread before it has logged in.
const unauthenticatedOutput = 1 << 20

const (
	errMaxClients = command.Error("ERR max number of clients reached")
	errInputLimit = command.Error("ERR the input waiting on this connection exceeds 'client-query-buffer-limit'")
	errProtected  = command.Error("DENIED Redigo is in protected mode: with no password set, it serves only clients on the " +
		"loopback interface. Restart it with --requirepass, or with --protected-mode no if the network is safe.")
)

// checkNewClient returns why a new connection may not be served, or nil.
func (e *Engine) checkNewClient(s *Session) error {
	switch {
	case len(e.Sessions) > e.Config.MaxClients:
		return errMaxClients
	case e.protectedFrom(s):
		return errProtected
	}
	return nil
}

func (e *Engine) protectedFrom(s *Session) bool {
	return e.Config.Protected && !e.Config.HasPassword() && !s.Peer.isLocal()
}

// configureLimits follows the settings. A client on another machine that never
// gave the password must not get in by waiting until that is removed.
func (e *Engine) configureLimits() {
	for _, s := range e.Sessions {
		e.LimitOutput(s)
		if !s.Authenticated && !s.Closing() && e.protectedFrom(s) {
			e.Dismiss(s, errProtected)
		}
	}
}

// Dismiss tells a client why its connection is being closed.
func (e *Engine) Dismiss(s *Session, reason error) {
	e.replyError(&s.Out, reason)
	s.Close()
	e.Waits.wake(s)
}

// NoteInput records how many bytes the server holds that s has sent, and
// dismisses a client that has sent too much.
func (e *Engine) NoteInput(s *Session, unparsed int) {
	s.Unparsed = unparsed
	if s.Replica != nil {
		s.Replica.Heard = e.Store.Now()
	}
	if unparsed+s.tx.bytes > e.Config.InputLimit && !s.Closing() {
		e.Config.Log.Warn("dropping a client", "addr", s.Peer, "reason", "its input exceeds client-query-buffer-limit")
		e.Dismiss(s, errInputLimit)
		if s.backedUp() { // it is not reading, so it would never see the reason or be closed
			e.Kill(s)
		}
	}
}

// NoteActivity restarts the session's idle time.
func (e *Engine) NoteActivity(s *Session) {
	s.LastActive = e.Store.Now()
}

// speaksHTTP recognises a line of an HTTP request. A web page can make a browser
// send one to a port on localhost, with commands for a body.
func speaksHTTP(args [][]byte) bool {
	return command.Is(args[0], "post") || command.Is(args[0], "host:") || (len(args) == 3 && bytes.HasPrefix(args[2], []byte("HTTP/")) && bytes.HasPrefix(args[1], []byte("/")))
}

// OutputLimit returns how much output the session may leave unread.
func (e *Engine) OutputLimit(s *Session) config.OutputLimit {
	switch {
	case e.NeedsAuth(s):
		return config.OutputLimit{Hard: unauthenticatedOutput}
	case s.IsPrimary():
		return config.OutputLimit{}
	case s.IsReplica():
		return e.Source.OutputLimit()
	case s.Subscriptions > 0:
		return e.Config.PubSubOutput
	}
	return e.Config.NormalOutput
}

// LimitOutput must be called when something that OutputLimit depends on has changed.
func (e *Engine) LimitOutput(s *Session) {
	s.Out.Limit = e.OutputLimit(s).Hard
}
