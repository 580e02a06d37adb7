// Package redigotest gives a Go test a Redis-compatible server of its own.
//
// The server runs inside the test's process, on a free port of 127.0.0.1, so any
// client library can use it. Its clock stands still until Advance moves it. A
// test of an hour's timeout therefore takes no time, and a key never expires just
// because the machine is slow. RunClock lets the clock run instead.
//
// Under testing/synctest, call Start and Restart outside the bubble. time.Sleep does not
// move the server's clock: call Advance too. The bubble's time stands still while one of its
// goroutines waits for the network, as a subscriber or a blocked client does. So close
// such a connection, or let its reply come, before time.Sleep or synctest.Wait.
package redigotest

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"example.com/redigo/server"
)

// TB is the part of testing.TB that this package uses.
type TB interface {
	Helper()
	Cleanup(func())
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Server is a server for one test. Any goroutine may call its methods.
type Server struct {
	t     TB
	clock clock
	run   atomic.Pointer[run] // the latest
	ended atomic.Bool         // the test is over
	mu    sync.Mutex          // lets one Stop or Restart go at a time
}

// run is a server from its start to its stop.
type run struct {
	server  *server.Server
	stop    func() error // returns when the server has stopped
	stopped atomic.Bool  // stop has been called
}

// Start runs an empty server until the test ends. Its clock starts at the present.
func Start(t TB) *Server {
	t.Helper()
	return StartWith(t, server.Config{})
}

// StartWith is Start with settings. If cfg has a Clock, that is read once, for the
// time at which the server's clock starts. There are no save points unless cfg names
// some, so a snapshot that a test starts from stays as it is.
func StartWith(t TB, cfg server.Config) *Server {
	t.Helper()
	s := &Server{t: t, clock: clock{base: time.Now().Truncate(time.Millisecond)}}
	if cfg.Clock != nil {
		s.clock.base = time.UnixMilli(cfg.Clock())
	}
	cfg.Clock = func() int64 { return s.Now().UnixMilli() }
	cfg.Settings = withoutDefaultSaves(cfg.Settings)
	if err := s.start(func() (*server.Server, error) { return server.Listen(cfg) }); err != nil {
		t.Fatalf("redigotest: %v", err)
	}
	t.Cleanup(func() {
		s.ended.Store(true)
		s.Stop()
	})
	return s
}

// errBubble prevents a hang: a goroutine that waits in a system call never counts as
// blocked, so a server in a bubble would stop the bubble's time for good.
var errBubble = errors.New("a server cannot start inside a testing/synctest bubble: start it before synctest.Test")

// start opens a server with listen, and has it serve in the background.
func (s *Server) start(listen func() (*server.Server, error)) error {
	if inBubble() {
		return errBubble
	}
	srv, err := listen()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	result := make(chan error, 1)
	go func() { result <- srv.Serve(ctx) }()
	s.run.Store(&run{server: srv, stop: func() error {
		cancel()
		return <-result
	}})
	return nil
}

func withoutDefaultSaves(settings map[string]string) map[string]string {
	result := map[string]string{"save": ""}
	for name, value := range settings {
		result[strings.ToLower(name)] = value
	}
	return result
}

// Addr returns the server's address, as host:port. Restart does not change it.
func (s *Server) Addr() string {
	return s.run.Load().server.Addr().String()
}

// Stop closes the port and every connection, and keeps the data for Restart.
// It does nothing if the server is stopped already.
func (s *Server) Stop() {
	s.t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
}

func (s *Server) stop() {
	s.t.Helper()
	r := s.run.Load()
	if r.stopped.Swap(true) {
		return
	}
	if err := r.stop(); err != nil {
		s.t.Errorf("redigotest: %v", err)
	}
}

// Restart stops the server if it is running, and starts it on the same port with the
// same data and clock. As in any restart, loaded scripts and CONFIG SET's changes are lost.
func (s *Server) Restart() {
	s.t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended.Load() {
		s.t.Errorf("redigotest: Restart: the test has ended")
		return
	}
	s.stop()
	err := s.start(s.run.Load().server.Reopen)
	if err == nil {
		err = s.sync() // deadlines may have passed meanwhile
	}
	if err != nil {
		s.t.Errorf("redigotest: Restart: %v", err)
	}
}

// Now returns the time on the server's clock.
func (s *Server) Now() time.Time {
	return s.clock.now()
}

// RunClock makes the clock run from now on, at the speed of real time. Keys then expire,
// and blocked clients time out, by themselves. Advance still moves the clock further.
func (s *Server) RunClock() {
	s.clock.run()
}

// Advance moves the clock forward. When it returns, the keys whose time has come
// are gone, their notifications are published, and the blocked clients whose time
// has come have timed out. That includes a deadline at exactly the new time.
// Between Stop and Restart, only the clock moves.
//
// A command that another goroutine has yet to send starts from the new time. To be
// sure that a client is blocked first, wait for blocked_clients in INFO.
func (s *Server) Advance(d time.Duration) {
	s.t.Helper()
	if d < 0 {
		s.t.Errorf("redigotest: Advance(%v): the clock only moves forward", d)
		return
	}
	err := s.sync() // what has arrived already runs at the old time
	if err == nil {
		s.clock.advance(d)
		err = s.sync()
	}
	if err != nil {
		s.t.Errorf("redigotest: Advance(%v): the server has stopped: %v", d, err)
	}
}

// sync has the server catch up with the clock, unless it waits for Restart.
func (s *Server) sync() error {
	r := s.run.Load()
	err := r.server.Sync()
	if r.stopped.Load() && !s.ended.Load() {
		return nil
	}
	return err
}
