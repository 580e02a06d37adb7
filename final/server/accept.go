package server

import (
	"errors"

	"golang.org/x/sys/unix"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/poller"
)

const (
	// maxAccepts keeps a flood of new clients from stalling the present ones.
	maxAccepts = 256
	// acceptRetry is how many milliseconds to wait before accepting again after EMFILE.
	acceptRetry = 100
	// spareFDs is how many descriptors clients never get, so that the data can still be saved.
	spareFDs = 6
)

// acceptClients takes in the connections that are waiting at any listener.
func (s *Server) acceptClients() error {
	for _, l := range s.listeners {
		if outOfFDs := s.acceptFrom(l); outOfFDs {
			return s.setOutOfFDs(true)
		}
	}
	return s.setOutOfFDs(false)
}

// acceptFrom takes in the connections that are waiting at l.
func (s *Server) acceptFrom(l listener) (outOfFDs bool) {
	for range maxAccepts {
		if onlySpareFDsLeft(l.fd) {
			return true
		}
		fd, peer, err := l.accept()
		switch {
		case err == nil:
			s.addClient(fd, peer)
		case tryLater(err):
			return false
		case errors.Is(err, unix.EMFILE), errors.Is(err, unix.ENFILE):
			return true
		default: // most likely a client that gave up in the queue
			s.cfg.Log.Warn("accept failed", "error", err)
		}
	}
	return false
}

// onlySpareFDsLeft reports whether the next descriptor would be one of the last few
// below the limit. The kernel hands out the lowest free one, so a copy of fd tells.
func onlySpareFDsLeft(fd int) bool {
	next, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return true
	}
	unix.Close(next)
	var limit unix.Rlimit
	err = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit)
	return err == nil && float64(next+spareFDs) >= float64(limit.Cur) // whose type differs between systems
}

// setOutOfFDs stops or resumes watching the listeners. While no descriptor is
// free they stay readable, and watching them would spin the loop.
func (s *Server) setOutOfFDs(outOfFDs bool) error {
	if outOfFDs == s.outOfFDs {
		return nil
	}
	s.outOfFDs = outOfFDs
	if outOfFDs {
		s.cfg.Log.Warn("out of file descriptors: new clients must wait (see ulimit -n)")
	}
	for _, l := range s.listeners {
		if err := s.poller.Modify(l.fd, poller.Interest{Read: !outOfFDs}); err != nil {
			return err
		}
	}
	return nil
}

// addClient starts to serve a new connection.
func (s *Server) addClient(fd int, peer engine.Address) {
	if err := s.poller.Add(fd); err != nil {
		s.cfg.Log.Warn("refusing a client", "addr", peer, "error", err)
		unix.Close(fd)
		return
	}
	if peer.Socket == "" && s.cfg.KeepAliveSeconds > 0 {
		_ = keepAlive(fd, s.cfg.KeepAliveSeconds) // fails only if the connection has ended, which a read finds
	}
	local, _ := unix.Getsockname(fd) // only shown, and nil is shown as no address
	session := s.engine.Open(fd, peer, engine.Address{AddrPort: fromSockaddr(local), Socket: peer.Socket})
	s.clients[fd] = &client{fd: fd, session: session, watched: poller.Interest{Read: true}}
	s.cfg.Log.Debug("client connected", "addr", peer)
	if s.trace != nil {
		s.trace.Printf("fd %d: accepted from %s", fd, peer)
	}
}

// removeClient closes a connection and forgets it.
func (s *Server) removeClient(c *client, reason error) {
	if errors.Is(reason, errOutputLimit) {
		s.cfg.Log.Warn("dropping a client", "addr", c.session.Peer, "reason", reason)
	} else {
		s.cfg.Log.Debug("client closed", "addr", c.session.Peer, "reason", reason)
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: closed: %v", c.fd, reason)
	}
	_ = s.poller.Remove(c.fd) // if this fails, closing removes it too
	unix.Close(c.fd)
	delete(s.clients, c.fd)
	s.engine.Forget(c.session)
}
