package server

import (
	"net"
	"sync"
	"sync/atomic"
)

// Shutdown asks the server to stop as the command SHUTDOWN does, and returns at
// once. Serve returns when it has stopped. Unlike the end of Serve's context, this
// never gives up data: if the snapshot cannot be saved, the server logs why and
// goes on serving. Any goroutine may call it, at any time.
func (s *Server) Shutdown() {
	s.ask(wantsStop)
}

// Hurry makes a stop that is under way wait no longer for replicas or slow clients.
// It still saves. Without such a stop, Hurry does nothing. Any goroutine may call it.
func (s *Server) Hurry() {
	s.ask(wantsHurry)
}

// takeStopRequests passes on to the engine what other goroutines have asked for.
func (s *Server) takeStopRequests() {
	wanted := s.requests.take(aboutStopping)
	if wanted&wantsHurry != 0 { // first, since it is not meant for a stop that came after it
		s.node.HurryStop()
	}
	if wanted&wantsStop != 0 {
		s.node.RequestStop()
	}
	if wanted&mustStop != 0 {
		s.node.DemandStop()
	}
}

// Sync is for a test that has moved Config.Clock. When it returns, every key whose
// time has come is gone, and every blocked client whose time has come has been
// answered. It checks all keys that can expire, while clients wait.
//
// Any other goroutine than Serve's may call it. It waits for Serve to start, and
// for a running script to end. If the server stops first, it returns net.ErrClosed.
func (s *Server) Sync() error {
	s.requests.syncing.Lock()
	defer s.requests.syncing.Unlock()
	s.ask(wantsSync)
	err, answered := <-s.requests.synced
	if !answered {
		return net.ErrClosed
	}
	return err
}

// serveSync answers a call of Sync, if one waits. It serves the requests that have
// arrived, and then all deadlines.
func (s *Server) serveSync() (err error) {
	if s.requests.take(wantsSync) == 0 {
		return nil
	}
	defer func() { s.requests.synced <- err }()
	for range 2 { // a new client is accepted in one turn, and read in the next
		if err := s.turn(0); err != nil {
			return err
		}
	}
	s.node.MeetDeadlines()
	s.serveWoken()
	return nil
}

// The bits of requests.wanted.
const (
	wantsStop uint32 = 1 << iota
	wantsHurry
	mustStop // Serve's context is done
	wantsSync

	aboutStopping = wantsStop | wantsHurry | mustStop
)

// requests is what other goroutines have asked of the loop.
type requests struct {
	wanted  atomic.Uint32
	syncing sync.Mutex // lets one Sync go at a time
	synced  chan error // has its answer, or is closed
	mu      sync.Mutex // keeps the poller from being closed during a wake
	closed  bool
}

// ask leaves a request for the loop, and wakes it.
func (s *Server) ask(request uint32) {
	s.requests.mu.Lock()
	defer s.requests.mu.Unlock()
	if !s.requests.closed {
		s.requests.wanted.Or(request)
		_ = s.poller.Wake() // fails only on a closed poller
	}
}

func (r *requests) has(kinds uint32) bool {
	return r.wanted.Load()&kinds != 0
}

// take returns the requests of some kinds, and forgets them.
func (r *requests) take(kinds uint32) uint32 {
	if !r.has(kinds) {
		return 0
	}
	return r.wanted.And(^kinds) & kinds
}

func (r *requests) close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	close(r.synced)
}

func (r *requests) isClosed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}
