// Package server serves many TCP clients from one goroutine, the event loop.
package server

import (
	"log"
	"net"

	"golang.org/x/sys/unix"

	"myredis/internal/command"
	"myredis/internal/poller"
	"myredis/internal/store"
)

// Server is the state of the event loop. Only the goroutine that runs Serve
// touches it, so it needs no lock.
type Server struct {
	listener int
	addr     *net.TCPAddr
	poller   *poller.Poller
	clients  map[int]*client // by descriptor
	outOfFDs bool            // out of descriptors, so the listener is not watched
	readBuf  [readSize]byte  // shared, so that an idle client needs no buffer
	trace    *log.Logger
	db       *store.Store
	engine   *command.Engine
	expiry   expiryTimer
	woken    []*client // they got output, although their sockets had no event
}

// Listen opens the port. Clients can connect from now on, and wait in the
// kernel's queue until Serve accepts them.
func Listen(cfg Config) (*Server, error) {
	if err := cfg.validate(); err != nil {
		return nil, err
	}
	s := &Server{
		clients: map[int]*client{},
		trace:   cfg.Trace,
		db:      store.New(cfg.Clock),
		expiry:  newExpiryTimer(cfg),
	}
	s.db.Limit = store.Limit{MaxKeys: cfg.MaxKeys, Policy: cfg.Policy}
	s.engine = command.NewEngine(s.db)
	if err := s.open(cfg.address()); err != nil {
		return nil, err
	}
	if err := s.load(cfg); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// load connects the engine to the server, and rebuilds the data.
func (s *Server) load(cfg Config) error {
	s.engine.Saver.Dir = cfg.Dir
	s.engine.Saver.Wake = func() { _ = s.poller.Wake() } // fails only on a closed poller

	if cfg.AppendOnly == "yes" { // a log has every write, so it is never older than a snapshot
		return s.engine.OpenLog(cfg.Dir, cfg.AppendFsync)
	}
	return s.engine.LoadSnapshot()
}

// Addr returns the address that the server listens on.
func (s *Server) Addr() net.Addr {
	return s.addr
}

// open creates the listener, and a poller that watches it.
func (s *Server) open(address string) (err error) {
	if s.listener, s.addr, err = listenTCP(address); err != nil {
		return err
	}
	if s.poller, err = poller.New(); err != nil {
		unix.Close(s.listener)
		return err
	}
	if err = s.poller.Add(s.listener); err != nil {
		s.close()
	}
	return err
}

// close releases every descriptor that the server holds.
func (s *Server) close() {
	unix.Close(s.listener)
	for fd := range s.clients {
		unix.Close(fd)
	}
	s.poller.Close()
}
