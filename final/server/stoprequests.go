package server

import (
	"sync"
	"sync/atomic"
)

// Shutdown asks the server to stop as the command SHUTDOWN does, and returns at
// once. Serve returns when it has stopped. Unlike the end of Serve's context, this
// never gives up data: if the snapshot cannot be saved, the server logs why and
// goes on serving. Any goroutine may call it, at any time.
func (s *Server) Shutdown() {
	s.stops.add(wantsStop, s.poller.Wake)
}

// Hurry makes a stop that is under way wait no longer for replicas or slow clients.
// It still saves. Without such a stop, Hurry does nothing. Any goroutine may call it.
func (s *Server) Hurry() {
	s.stops.add(wantsHurry, s.poller.Wake)
}

// takeStopRequests passes on to the engine what other goroutines have asked for.
func (s *Server) takeStopRequests() {
	wanted := s.stops.take()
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

// The bits of stopRequests.wanted.
const (
	wantsStop uint32 = 1 << iota
	wantsHurry
	mustStop // Serve's context is done
)

// stopRequests hands requests to stop from other goroutines to the loop.
type stopRequests struct {
	wanted atomic.Uint32
	mu     sync.Mutex // keeps the poller from being closed during a wake
	closed bool
}

func (r *stopRequests) add(request uint32, wake func() error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed {
		r.wanted.Or(request)
		_ = wake() // fails only on a closed poller
	}
}

func (r *stopRequests) pending() bool {
	return r.wanted.Load() != 0
}

// take returns the requests, and forgets them.
func (r *stopRequests) take() uint32 {
	if !r.pending() {
		return 0
	}
	return r.wanted.Swap(0)
}

func (r *stopRequests) close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
}

func (r *stopRequests) isClosed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}
