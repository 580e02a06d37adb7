package server

import (
	"time"

	"golang.org/x/sys/unix"

	"example.com/redigo/internal/node"
)

// drain stops taking clients and commands, and keeps the loop turning until
// every reply is sent or the time is up. That is real time: a test's paused
// clock must not keep a server from stopping. Requests in an input queue never run.
func (s *Server) drain() error {
	s.cfg.Log.Info("shutting down")
	s.closeListeners()
	for _, c := range s.clients {
		c.session.Close()
	}
	for _, c := range s.clients {
		s.receive(c, true) // to learn who is still talking
	}
	for _, c := range s.clients {
		s.send(c)
	}
	for _, c := range s.clients {
		if node.ConfirmsWrites(c.session) { // it has had its time
			s.removeClient(c, errFinished)
		}
	}
	for end := time.Now().Add(s.cfg.ShutdownTimeout); len(s.clients) > 0; {
		left := time.Until(end)
		if left <= 0 || s.requests.take(aboutStopping)&wantsHurry != 0 {
			s.cfg.Log.Warn("gave up waiting for clients to read their replies", "clients", len(s.clients))
			break
		}
		if err := s.turn(int(left.Milliseconds()) + 1); err != nil {
			return err
		}
	}
	return nil
}

// linger reports whether a client that is owed nothing more should stay open
// for now. Closing a socket that still receives data resets it, which destroys
// the replies that the kernel has yet to deliver. So a stopping server only
// half-closes on a client that is still talking, and lets it hang up first.
func (s *Server) linger(c *client) bool {
	if len(s.listeners) > 0 || !c.ignored || c.eof {
		return false
	}
	_ = unix.Shutdown(c.fd, unix.SHUT_WR) // if the client is gone, the next read says so
	return true
}
