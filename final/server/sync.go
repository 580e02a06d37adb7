package server

import (
	"net"
	"sync"
	"sync/atomic"
)

// Sync is for a test that has moved Config.Clock. When it returns, every key whose
// time has come is gone, and every blocked client whose time has come has been
// answered. It checks all keys that can expire, while clients wait.
//
// Any other goroutine than Serve's may call it. It waits for Serve to start, and
// for a running script to end. If the server stops first, it returns net.ErrClosed.
func (s *Server) Sync() error {
	return s.syncs.add(s.poller.Wake).wait()
}

// serveSyncs does what the calls of Sync are waiting for.
func (s *Server) serveSyncs() error {
	if !s.syncs.pending.Load() {
		return nil
	}
	callers := s.syncs.take()
	err := s.catchUpWithClock()
	for _, caller := range callers {
		caller.answer(err)
	}
	return err
}

// catchUpWithClock serves the requests that have arrived, and then all deadlines.
func (s *Server) catchUpWithClock() error {
	for range 2 { // a new client is accepted in one turn, and read in the next
		if err := s.turn(0); err != nil {
			return err
		}
	}
	s.node.MeetDeadlines()
	s.serveWoken()
	return nil
}

// syncCall is one call of Sync. It has a lock in place of a channel, because sending on a
// channel that was made in a testing/synctest bubble is a fatal error outside that bubble.
type syncCall struct {
	unanswered sync.Mutex
	err        error
}

func (c *syncCall) answer(err error) {
	c.err = err
	c.unanswered.Unlock()
}

func (c *syncCall) wait() error {
	c.unanswered.Lock()
	return c.err
}

// syncRequests hands calls of Sync to the loop.
type syncRequests struct {
	pending atomic.Bool // there are callers; spares each turn the lock
	mu      sync.Mutex
	callers []*syncCall
	closed  bool
}

// add wakes the loop, and returns the call that it will answer. The lock keeps the
// poller from being closed during wake.
func (r *syncRequests) add(wake func() error) *syncCall {
	r.mu.Lock()
	defer r.mu.Unlock()
	call := &syncCall{}
	call.unanswered.Lock()
	if r.closed {
		call.answer(net.ErrClosed)
		return call
	}
	r.callers = append(r.callers, call)
	r.pending.Store(true)
	_ = wake() // fails only on a closed poller
	return call
}

// take returns those who wait, and forgets them.
func (r *syncRequests) take() []*syncCall {
	r.mu.Lock()
	defer r.mu.Unlock()
	callers := r.callers
	r.callers = nil
	r.pending.Store(false)
	return callers
}

// close turns away those who wait, and all who come later.
func (r *syncRequests) close() {
	r.mu.Lock()
	r.closed = true
	r.mu.Unlock()
	for _, caller := range r.take() {
		caller.answer(net.ErrClosed)
	}
}
