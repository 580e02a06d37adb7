package server

import (
	"errors"
	"net"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"

	"example.com/redigo/internal/engine"
)

// listener is a socket at which clients connect.
type listener struct {
	fd   int
	file *socketFile // nil for TCP
}

// accept takes one waiting connection, and returns its descriptor and its peer.
func (l listener) accept() (fd int, peer engine.Address, err error) {
	fd, sa, err := unix.Accept(l.fd)
	if err != nil {
		return 0, peer, err
	}
	err = detach(fd)
	if l.file != nil {
		peer.Socket = l.file.path
	} else if err == nil {
		peer.AddrPort = fromSockaddr(sa)
		// Without TCP_NODELAY, the kernel may hold a small reply back.
		err = unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_NODELAY, 1)
	}
	if err != nil {
		unix.Close(fd)
	}
	return fd, peer, err
}

// openListeners opens every bind address, and the Unix socket if there is one.
func (s *Server) openListeners() error {
	// The port that the kernel picks for the first address may be taken at another.
	const tries = 10
	err := s.openTCP()
	for try := 1; try < tries && s.cfg.Port == 0 && errors.Is(err, unix.EADDRINUSE); try++ {
		s.closeListeners()
		err = s.openTCP()
	}
	if err != nil || s.cfg.UnixSocket == "" {
		return err
	}
	path := s.cfg.UnixSocket
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.cfg.Dir, path) // as in Redis, which works in that directory
	}
	l, err := listenUnix(path, s.cfg.UnixSocketPerm)
	if err != nil {
		return err
	}
	s.cfg.Log.Info("clients can also connect to " + path)
	return s.addListener(l)
}

// openTCP listens on the same port of every bind address.
func (s *Server) openTCP() error {
	port := s.cfg.Port
	for _, address := range s.cfg.BindAddresses() {
		fd, addr, err := listenTCP(net.JoinHostPort(address.Host, strconv.Itoa(port)), address.OneFamily)
		if address.Optional && isUnavailable(err) {
			s.cfg.Log.Warn("skipping an optional bind address", "error", err)
			continue
		}
		if err != nil {
			return err
		}
		if len(s.listeners) == 0 {
			s.addr, port = addr, addr.Port
		} else {
			s.cfg.Log.Info("clients can also connect to " + addr.String())
		}
		if err := s.addListener(listener{fd: fd}); err != nil {
			return err
		}
	}
	if len(s.listeners) == 0 {
		return errors.New("bind: this machine has none of the addresses")
	}
	return nil
}

// isUnavailable reports whether err says that the machine lacks an address, or
// its whole family.
func isUnavailable(err error) bool {
	return errors.Is(err, unix.EADDRNOTAVAIL) || errors.Is(err, unix.EAFNOSUPPORT) || errors.Is(err, unix.EPROTONOSUPPORT)
}

// addListener starts to watch l. Even if that fails, closeListeners will close it.
func (s *Server) addListener(l listener) error {
	s.listeners = append(s.listeners, l)
	return s.poller.Add(l.fd)
}

// isListener reports whether fd is one of the listeners.
func (s *Server) isListener(fd int) bool {
	return slices.ContainsFunc(s.listeners, func(l listener) bool { return l.fd == fd })
}

// closeListeners closes those that are still open.
func (s *Server) closeListeners() {
	for _, l := range s.listeners {
		_ = s.poller.Remove(l.fd) // if this fails, closing removes it too
		l.close()
	}
	s.listeners, s.outOfFDs = nil, false
}

// close releases the socket, and its file if it has one.
func (l listener) close() {
	if l.file != nil {
		l.file.remove()
	}
	unix.Close(l.fd)
}
