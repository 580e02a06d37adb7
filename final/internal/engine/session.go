package engine

import (
	"net/netip"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// Session is what the engine knows about one client.
type Session struct {
	Out         resp.Output
	FD          int // the server's name for the connection
	Peer, Local Address

	ID                        int64
	DB                        *store.DB
	Name, LibName, LibVersion string
	Opened, LastActive        int64
	LastCommand               *command.Command
	Unparsed                  int   // see NoteInput
	OverSoft                  int64 // since when its output is over the soft limit, or 0
	ReplyMode                 ReplyMode
	Tracking                  *Tracking            // nil unless CLIENT TRACKING is on
	Replica                   *replication.Replica // nil unless it has sent REPLCONF, SYNC or PSYNC
	Monitoring                bool
	// These decide its output limit, so call LimitOutput after changing one.
	Authenticated bool
	Subscriptions int // the broker's count, kept here because every request needs it

	origin          origin
	tx              transaction
	wait            wait // why its next request cannot run
	hold            hold // which of its replies cannot be sent
	woken           bool // NextWoken will return it
	closing, killed bool
	wantsDebugger   bool // see scriptDebug
}

// origin says where a session's requests come from. Only a client has a socket of the server's.
type origin uint8

const (
	fromClient origin = iota
	fromLog
	fromPrimary
)

// IsPrimary reports whether the session stands for our link to a primary.
func (s *Session) IsPrimary() bool {
	return s.origin == fromPrimary
}

// OpenPrimary returns the session in which a primary's stream runs: see Apply.
func (e *Engine) OpenPrimary(peer, local netip.AddrPort) *Session {
	s := e.newSession(-1, Address{AddrPort: peer}, Address{AddrPort: local})
	s.origin, s.Authenticated = fromPrimary, true
	e.LimitOutput(s)
	return s
}

func (e *Engine) newSession(fd int, peer, local Address) *Session {
	e.Store.Tick()
	e.lastID++
	s := &Session{FD: fd, Peer: peer, Local: local, ID: e.lastID, Opened: e.Store.Now(), LastActive: e.Store.Now()}
	e.Reset(s)
	e.Sessions[s.ID] = s
	return s
}

// Open returns the session of a new connection.
func (e *Engine) Open(fd int, peer, local Address) *Session {
	s := e.newSession(fd, peer, local)
	e.Stats.Connections++
	if err := e.checkNewClient(s); err != nil {
		e.Stats.Rejected++
		e.Dismiss(s, err)
	}
	return s
}

// Forget ends a session whose connection is closed.
func (e *Engine) Forget(s *Session) {
	e.Reset(s)
	s.woken = false
	s.hold = hold{}
	if s.IsReplica() {
		e.Source.Remove(s.Replica)
	}
	delete(e.Sessions, s.ID)
}

// Reset puts a session in the state of a new one.
func (e *Engine) Reset(s *Session) {
	e.Waits.end(s)
	e.endTransaction(s)
	e.Pushes.stopMonitoring(s)
	e.Tracker.Stop(s)
	s.ReplyMode = RepliesOn
	e.Pushes.Broker.UnsubscribeAll(s)
	s.Subscriptions = 0
	s.DB = e.Store.DB(0)
	s.Name = ""
	s.wantsDebugger = false
	s.Out.RESP3 = false
	s.Authenticated = !e.Config.HasPassword()
	e.LimitOutput(s)
}

// Close asks for the connection to be closed once its output is sent.
func (s *Session) Close() {
	s.closing = true
}

// Closing reports whether the session runs no more commands.
func (s *Session) Closing() bool {
	return s.closing || s.Out.Overflowed()
}

// Killed reports whether the connection is to be closed without its output.
func (s *Session) Killed() bool {
	return s.killed
}

// Kill ends another client's session.
func (e *Engine) Kill(s *Session) {
	s.closing, s.killed = true, true
	e.Waits.wake(s)
}

// IsReplica reports whether the session has asked for the stream.
func (s *Session) IsReplica() bool {
	return s.Replica != nil && s.Replica.State != replication.Greeting
}

// NeedsAuth reports whether s has yet to give the password.
func (e *Engine) NeedsAuth(s *Session) bool {
	return !s.Authenticated && e.Config.HasPassword()
}

// ListensOnly reports whether the session is limited to a few commands. A RESP2
// subscriber is, because it could not tell a message from the reply to a command.
func (s *Session) ListensOnly() bool {
	return !s.Out.RESP3 && s.Subscriptions > 0
}
