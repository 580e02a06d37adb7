package command

import (
	"myredis/internal/replication"
	"myredis/internal/resp"
	"myredis/internal/set"
)

// Session is what the server remembers about one connection between commands.
type Session struct {
	// Wake is called when the session gets output that it did not just ask for.
	Wake func()

	id         int64
	out        *resp.Output // the connection's output buffer
	name       string
	libName    string
	libVersion string
	replays    bool // its commands come from the log or the primary, and not from a client

	waitsFor  []string              // the keys that it is blocked on
	resume    func(key string) bool // tries to finish the command that it is blocked in
	acks      *replication.Wait     // nil unless it is blocked in WAIT
	tx        *transaction          // nil outside MULTI
	watched   *set.Set              // keys
	sawChange bool                  // one of the watched keys has changed
	channels  *set.Set
}

// OpenSession starts the session of a new connection. Its replies go to out.
func (e *Engine) OpenSession(out *resp.Output) *Session {
	e.lastID++
	e.stats.clients++
	return &Session{
		Wake:     func() {},
		id:       e.lastID,
		out:      out,
		watched:  set.New(),
		channels: set.New(),
	}
}

// CloseSession ends the session of a connection that is gone.
func (e *Engine) CloseSession(s *Session) {
	e.stats.clients--
	e.Primary.Remove(s.out)
	e.unblock(s)
	e.unwatchAll(s)
	for _, channel := range s.channels.Members() {
		e.subscribers.remove(channel, s)
	}
}
