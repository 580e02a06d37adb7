package server

import (
	"context"
	"errors"
)

// Serve runs the event loop until ctx is done. Then it sends the replies that
// it still owes, and closes every connection. Call it once.
func (s *Server) Serve(ctx context.Context) (err error) {
	defer s.close()
	defer s.engine.Saver.Close()
	defer func() { err = errors.Join(err, s.engine.CloseLog()) }()
	stop := s.wakeWhenDone(ctx)
	defer stop()
	for ctx.Err() == nil {
		if err := s.turn(s.timeout()); err != nil {
			return err
		}
		s.engine.Saver.Continue()
		s.engine.TimeOutWaiters()
		s.serveWoken()
		s.expireIfDue()
		// A server that cannot log must not go on saying OK.
		if err := s.engine.FlushLog(); err != nil {
			return err
		}
	}
	return s.shutdown()
}

// wakeWhenDone ends the poller's Wait once ctx is done. Call stop before closing
// the poller. After stop has returned, Wake is not running and will not be called.
func (s *Server) wakeWhenDone(ctx context.Context) (stop func()) {
	woken := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		_ = s.poller.Wake() // fails only on a closed poller
		close(woken)
	})
	return func() {
		if !cancel() {
			<-woken
		}
	}
}

// turn waits up to timeout milliseconds for something to do, and does it.
func (s *Server) turn(timeout int) error {
	events, err := s.poller.Wait(timeout)
	if err != nil {
		return err
	}
	if s.trace != nil {
		s.trace.Printf("wake-up: %d ready", len(events))
	}
	accept := s.outOfFDs
	for _, event := range events {
		if c := s.clients[event.FD]; c != nil {
			s.serveClient(c, event)
		} else if event.FD == s.listener {
			accept = true
		}
	}
	// Accepting comes last. A new client may get the descriptor of one just
	// closed, and must not get the rest of its events too.
	if accept {
		return s.acceptClients()
	}
	return nil
}

// timeout returns how many milliseconds the loop may sleep.
func (s *Server) timeout() int {
	if s.engine.Saver.Encoding() {
		return 0
	}
	timeout := sooner(s.untilExpiry(), s.untilTimeout())
	if s.outOfFDs {
		return sooner(timeout, acceptRetry)
	}
	return timeout
}
