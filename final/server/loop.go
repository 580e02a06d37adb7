package server

import (
	"context"
	"errors"
	"runtime"
	"time"
)

// Serve runs the server until ctx is done, Shutdown is called or a client sends
// SHUTDOWN. Then it pauses writes, waits for its replicas for at most shutdown-timeout,
// and saves a snapshot if there are save points. It closes the port, sends the replies
// that are owed, for at most ShutdownTimeout, syncs the log and closes every
// connection. It leaves no goroutine or descriptor behind. Call it once.
//
// It returns nil after such a stop. Once ctx is done it stops even if it cannot save,
// and returns the reason. To keep the server and its data in that case, use Shutdown.
func (s *Server) Serve(ctx context.Context) (err error) {
	defer s.close()
	defer func() { err = errors.Join(err, s.node.Close()) }()
	forget := context.AfterFunc(ctx, func() { s.ask(mustStop) })
	defer forget()
	for !s.node.Stopped() {
		if ctx.Err() != nil { // at once, where AfterFunc takes a moment
			s.node.DemandStop()
		}
		s.takeStopRequests()
		timeout := s.runTimers()
		if s.node.Stopped() {
			break
		}
		if err := s.turn(timeout); err != nil {
			return err
		}
		if err := s.serveSync(); err != nil {
			return err
		}
		s.yield()
	}
	return errors.Join(s.node.StopError(), s.drain())
}

// yield passes through Go's scheduler every few milliseconds. The runtime takes
// a goroutine that has not done so for 10 ms for a hog: it interrupts it, and
// then checks on it every 20 µs for a while, on our core.
func (s *Server) yield() {
	const every = 4
	if period := s.engine.Store.Now() / every; period != s.yielded {
		s.yielded = period
		runtime.Gosched()
	}
}

// turn waits up to timeout milliseconds for something to do, and does it.
func (s *Server) turn(timeout int) error {
	if len(s.scheduled) > 0 || s.busyPoller.active {
		timeout = 0
	}
	events, err := s.poller.Wait(timeout)
	if err != nil {
		return err
	}
	if s.trace != nil && (len(events) > 0 || !s.busyPoller.active) {
		s.trace.Printf("wake-up: %d ready", len(events))
	}
	accept := s.outOfFDs
	for _, event := range events {
		if c := s.clients[event.FD]; c != nil {
			s.receive(c, event.Readable)
			s.sendIfLong(c)
		} else if s.isListener(event.FD) {
			accept = true
		}
	}
	s.engine.Commit()
	// Replies go out together, so that a client program with many connections
	// is woken once, not once for each.
	for _, event := range events {
		if c := s.clients[event.FD]; c != nil {
			s.send(c)
		}
	}
	s.serveScheduled()
	s.serveWoken()
	s.busyPoller.observe(len(events) > 0, time.Now(), time.Duration(s.cfg.BusyPollMicros)*time.Microsecond)
	// Accepting comes last. A new client may get the descriptor of one just
	// closed, and must not get the rest of its events too.
	if accept {
		return s.acceptClients()
	}
	return nil
}

// sendIfLong sends a long output while it is still in the processor's cache. Its chunks
// then serve the next client too.
func (s *Server) sendIfLong(c *client) {
	const long = 32 << 10
	if c.session.Out.Len() >= long && !c.watched.Write && !c.session.Held() && s.clients[c.fd] == c {
		s.engine.Commit()
		s.send(c)
	}
}

// serveWoken serves the clients to which something happened although their
// sockets were silent, such as a message or the end of a wait.
func (s *Server) serveWoken() {
	s.engine.Commit()
	for session := s.engine.Waits.NextWoken(); session != nil; session = s.engine.Waits.NextWoken() {
		c := s.clients[session.FD]
		if c.interrupted {
			s.catchUp(c)
			s.engine.Commit()
		}
		s.send(c)
	}
}
