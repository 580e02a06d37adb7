// Package server runs a Redis-compatible server inside a Go program.
//
// Listen opens the port, and Serve runs the server on the calling goroutine
// until its context is done. Servers share nothing, so a program can have many.
package server

import (
	"errors"
	"log"
	"maps"
	"net"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"

	"example.com/redigo/internal/admin"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/node"
	"example.com/redigo/internal/poller"
	"example.com/redigo/internal/resp"
)

// Server is one server, with its own port and its own data.
type Server struct {
	// Only the goroutine that runs Serve touches these, so they need no lock.
	given      Config         // for Reopen
	cfg        *config.Config // shared with the node; CONFIG SET changes it
	node       *node.Node
	engine     *engine.Engine // the node's
	listeners  []listener     // empty once the server is stopping
	addr       *net.TCPAddr   // of the first listener
	poller     *poller.Poller
	clients    map[int]*client // by descriptor
	scheduled  []*client       // see schedule
	outOfFDs   bool            // out of descriptors, so the listeners are not watched
	expiry     expiryTimer
	reclaimer  reclaimer
	busyPoller busyPoller
	yielded    int64 // see yield
	trace      *log.Logger

	// These serve whichever client is being read, so an idle one needs none.
	readBuf []byte
	pieces  [maxPieces][]byte // for each write
	batch   resp.Batch

	requests requests // shared with other goroutines
}

// readBuffers passes a stopped server's buffer on to the next. Tests start thousands, and
// it is half of what a start allocates.
var readBuffers = sync.Pool{New: func() any { return new([readSize]byte) }}

// Listen opens the port, and loads the log or the snapshot if there is one. Clients
// can connect from now on, and wait until Serve accepts them. Only Serve releases
// what Listen took, so call it even if its context is done already.
func Listen(cfg Config) (*Server, error) {
	if strconv.IntSize < 64 { // counts and sizes from clients are kept in an int
		return nil, errors.New("this is a 32-bit build, and Redigo needs a 64-bit system")
	}
	settings, err := cfg.resolve()
	if err != nil {
		return nil, err
	}
	return listen(cfg, settings, (*node.Node).Start)
}

// Reopen is Listen for a server that takes the place of s, once Serve has returned. It
// has the same Config and the same port, and takes over the data, saved or not.
func (s *Server) Reopen() (*Server, error) {
	if !s.requests.isClosed() {
		return nil, errors.New("the server has not stopped")
	}
	settings, err := s.given.resolve()
	if err != nil {
		return nil, err
	}
	settings.Port = s.addr.Port
	return listen(s.given, settings, func(n *node.Node) error { return n.TakeOver(s.node) })
}

// listen opens a server, which gets its data from start.
func listen(cfg Config, settings *config.Config, start func(*node.Node) error) (_ *Server, err error) {
	cfg.Settings = maps.Clone(cfg.Settings) // the caller may change its own
	s := &Server{given: cfg, cfg: settings, clients: map[int]*client{}, readBuf: readBuffers.Get().(*[readSize]byte)[:], expiry: expiryTimer{last: settings.Clock()}}
	if cfg.Trace != nil {
		s.trace = log.New(cfg.Trace, "", log.Lmicroseconds)
	}
	s.requests.synced = make(chan error)
	if s.poller, err = poller.New(); err != nil {
		return nil, err
	}
	if err := s.openListeners(); err != nil {
		s.close()
		return nil, err
	}
	settings.Port = s.addr.Port
	s.node = node.New(s.cfg)
	admin.Register(s.node)
	s.engine = s.node.Engine
	s.engine.HungUp = s.hungUp
	s.engine.WhileBusy = s.serveWhileBusy
	s.engine.StopRequested = func() bool { return s.requests.has(aboutStopping) }
	s.engine.Wake = func() { _ = s.poller.Wake() } // fails only on a closed poller
	if err := start(s.node); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// Addr returns the TCP address that the server listens on, or the first of
// several. Any goroutine may call it.
func (s *Server) Addr() net.Addr {
	return s.addr
}

// close releases every descriptor that the server holds.
func (s *Server) close() {
	s.requests.close()
	s.closeListeners()
	for fd := range s.clients {
		unix.Close(fd)
	}
	s.poller.Close()
	s.reclaimer.stop()
	readBuffers.Put((*[readSize]byte)(s.readBuf))
}
