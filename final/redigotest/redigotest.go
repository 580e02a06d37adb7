// Package redigotest gives a Go test a Redis-compatible server of its own.
//
// The server runs inside the test's process, on a free port of 127.0.0.1, so any
// client library can use it. Its clock stands still until Advance moves it. A
// test of an hour's timeout therefore takes no time, and a key never expires just
// because the machine is slow.
package redigotest

import (
	"context"
	"strings"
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

// Server is a running server. Any goroutine may call its methods.
type Server struct {
	t       TB
	server  *server.Server
	started time.Time
	elapsed atomic.Int64 // a time.Duration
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
	s := &Server{t: t, started: time.Now().Truncate(time.Millisecond)}
	if cfg.Clock != nil {
		s.started = time.UnixMilli(cfg.Clock())
	}
	cfg.Clock = func() int64 { return s.Now().UnixMilli() }
	cfg.Settings = withoutDefaultSaves(cfg.Settings)
	var err error
	s.server, err = server.Listen(cfg)
	if err != nil {
		t.Fatalf("redigotest: %v", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error, 1)
	go func() { stopped <- s.server.Serve(ctx) }()
	t.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			t.Errorf("redigotest: %v", err)
		}
	})
	return s
}

func withoutDefaultSaves(settings map[string]string) map[string]string {
	result := map[string]string{"save": ""}
	for name, value := range settings {
		result[strings.ToLower(name)] = value
	}
	return result
}

// Addr returns the server's address, as host:port.
func (s *Server) Addr() string {
	return s.server.Addr().String()
}

// Now returns the time on the server's clock.
func (s *Server) Now() time.Time {
	return s.started.Add(time.Duration(s.elapsed.Load()))
}

// Advance moves the clock forward. When it returns, the keys whose time has come
// are gone, their notifications are published, and the blocked clients whose time
// has come have timed out. That includes a deadline at exactly the new time.
//
// A command that another goroutine has yet to send starts from the new time. To be
// sure that a client is blocked first, wait for blocked_clients in INFO.
func (s *Server) Advance(d time.Duration) {
	s.t.Helper()
	if d < 0 {
		s.t.Errorf("redigotest: Advance(%v): the clock only moves forward", d)
		return
	}
	err := s.server.Sync() // what has arrived already runs at the old time
	if err == nil {
		s.elapsed.Add(int64(d))
		err = s.server.Sync()
	}
	if err != nil {
		s.t.Errorf("redigotest: Advance(%v): the server has stopped: %v", d, err)
	}
}
