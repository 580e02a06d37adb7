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

	id                        int64
	db                        *store.DB
	name, libName, libVersion string
	opened, lastActive        int64
	lastCommand               *command.Command
	authenticated             bool
	closing, killed           bool
	woken                     bool // it is in Engine.woken
	awaitsEviction            bool // see pause.go
	suspended                 bool // by CLIENT PAUSE
	replyMode                 replyMode
	tracked                   *tracked // nil unless CLIENT TRACKING is on

	blocked       *blockedCommand // nil unless it waits for a key
	tx            transaction
	subscriptions int // the broker's count, kept here because every request needs it
	hold          hold
	unparsed      int                  // see NoteInput
	overSoft      int64                // since when its output is over the soft limit, or 0
	replica       *replication.Replica // nil unless it has sent REPLCONF, SYNC or PSYNC
	origin        origin
	monitoring    bool
	wantsDebugger bool // see scriptDebug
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

// Open returns the session of a new TCP connection.
func (e *Engine) Open(fd int, peer, local netip.AddrPort) *Session {
	return e.open(fd, Address{AddrPort: peer}, Address{AddrPort: local})
}

// OpenUnix returns the session of a new connection to the Unix socket at path.
func (e *Engine) OpenUnix(fd int, path string) *Session {
	return e.open(fd, Address{Socket: path}, Address{Socket: path})
}

// OpenPrimary returns the session in which a primary's stream runs: see Apply.
func (e *Engine) OpenPrimary(peer, local netip.AddrPort) *Session {
	s := e.newSession(-1, Address{AddrPort: peer}, Address{AddrPort: local})
	s.origin, s.authenticated = fromPrimary, true
	e.limitOutput(s)
	return s
}

func (e *Engine) newSession(fd int, peer, local Address) *Session {
	e.Store.Tick()
	e.lastID++
	s := &Session{FD: fd, Peer: peer, Local: local, id: e.lastID, opened: e.Store.Now(), lastActive: e.Store.Now()}
	e.reset(s)
	e.sessions[s.id] = s
	return s
}

func (e *Engine) open(fd int, peer, local Address) *Session {
	s := e.newSession(fd, peer, local)
	e.Stats.connections++
	if err := e.checkNewClient(s); err != nil {
		e.Stats.rejected++
		e.dismiss(s, err)
	}
	return s
}

// Forget ends a session whose connection is closed.
func (e *Engine) Forget(s *Session) {
	e.reset(s)
	s.woken = false
	s.awaitsEviction = false
	s.suspended = false
	s.hold = hold{}
	if s.isReplica() {
		e.source.Remove(s.replica)
	}
	delete(e.sessions, s.id)
}

// reset puts a session in the state of a new one.
func (e *Engine) reset(s *Session) {
	e.endWait(s)
	e.endTransaction(s)
	e.stopMonitoring(s)
	e.stopTracking(s)
	s.replyMode = repliesOn
	e.broker.UnsubscribeAll(s)
	s.subscriptions = 0
	s.db = e.Store.DB(0)
	s.name = ""
	s.wantsDebugger = false
	s.Out.RESP3 = false
	s.authenticated = !e.cfg.HasPassword()
	e.limitOutput(s)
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

// kill ends another client's session.
func (e *Engine) kill(s *Session) {
	s.closing, s.killed = true, true
	e.wake(s)
}

// wake notes that the server has something to do for s.
func (e *Engine) wake(s *Session) {
	if !s.woken && !s.IsPrimary() {
		s.woken = true
		e.woken = append(e.woken, s)
	}
}

// NextWoken returns a session that was changed by something other than its own
// request, or nil. No socket event would bring the server to such a session.
func (e *Engine) NextWoken() *Session {
	for len(e.woken) > 0 {
		s := e.woken[0]
		e.woken[0] = nil
		e.woken = e.woken[1:]
		if s.woken {
			s.woken = false
			return s
		}
	}
	return nil
}
