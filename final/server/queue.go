package server

import (
	"golang.org/x/sys/unix"

	"example.com/redigo/internal/engine"
)

// Clients that are behind.
//
// While a client is blocked or paused, its requests must not run. We still read
// them: a client may write its whole pipeline before it reads any reply, and
// would wait for us while we waited for it. What we read goes into an input queue, up
// to client-query-buffer-limit. Once the client can run again, each turn of the
// loop takes one read's worth from there, as if it had only just arrived.
//
// A throttled client is the exception. It waits so that memory stays bounded, and goes on
// whatever it does itself. So its requests stay in the socket.

// inputQueue holds input that cannot run yet. It is a list of chunks rather than one slice, so
// that it is never copied as a whole, and shrinks as it is used.
type inputQueue struct {
	chunks [][]byte // oldest first, each of at most readSize bytes
	size   int
}

// push adds a copy of at most readSize bytes.
func (b *inputQueue) push(data []byte) {
	last := len(b.chunks) - 1
	if last < 0 || len(b.chunks[last])+len(data) > readSize {
		b.chunks = append(b.chunks, nil)
		last++
	}
	b.chunks[last] = append(b.chunks[last], data...)
	b.size += len(data)
}

// pop removes the oldest bytes, at most limit of them, and returns them.
func (b *inputQueue) pop(limit int) []byte {
	oldest := b.chunks[0]
	n := min(limit, len(oldest))
	b.size -= n
	b.chunks[0] = oldest[n:]
	if n == len(oldest) {
		b.chunks[0] = nil
		b.chunks = b.chunks[1:]
	}
	return oldest[:n]
}

// behind reports whether c has sent requests that have had to wait.
func (c *client) behind() bool {
	return c.interrupted || c.queued.size > 0
}

// mustQueue reports whether what c sends now belongs in its input queue.
func (c *client) mustQueue() bool {
	return (c.behind() || !c.session.Runnable()) && !c.session.Closing()
}

// readAhead reads once into c's input queue, by way of buf. It reports whether it got any bytes.
func (s *Server) readAhead(c *client, buf []byte) (bool, error) {
	n, err := unix.Read(c.fd, buf)
	if tryLater(err) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: read %d bytes, which must wait", c.fd, n)
	}
	if n == 0 {
		c.eof = true
		return false, nil
	}
	s.engine.Stats.BytesIn += int64(n)
	s.engine.NoteActivity(c.session)
	c.queued.push(buf[:n])
	s.noteInput(c)
	return true, nil
}

// noteInput tells the engine how much of c's input waits, which may be too much.
func (s *Server) noteInput(c *client) {
	s.engine.NoteInput(c.session, len(c.in.bytes)+c.large.Size()+c.queued.size)
	if c.session.Closing() {
		c.queued = inputQueue{}
	}
}

// hungUp reports whether a blocked client has left. That may have happened since
// the poller last looked, so it reads the socket now.
func (s *Server) hungUp(session *engine.Session) bool {
	c := s.clients[session.FD]
	var buf [512]byte // readBuf holds the request that is running
	for range 64 {    // past whatever it had pipelined, within reason
		more, err := s.readAhead(c, buf[:])
		if err != nil {
			c.eof = true
		}
		if !more {
			break
		}
	}
	if c.eof {
		session.Close()
	}
	return session.Closing()
}

// schedule gives c a place in the next turn if it can catch up. If it has sent its
// last request, and that has run or waits for a key, schedule ends its session.
func (s *Server) schedule(c *client) {
	switch {
	case c.eof && (!c.behind() || c.session.Blocked()):
		c.session.Close()
	case c.behind() && c.session.Runnable() && !c.scheduled:
		c.scheduled = true
		s.scheduled = append(s.scheduled, c)
	}
}

// serveScheduled lets each scheduled client take one step. One that has more to
// do is scheduled again when its replies are sent.
func (s *Server) serveScheduled() {
	clients := s.scheduled
	s.scheduled = nil
	for _, c := range clients {
		c.scheduled = false
		if s.clients[c.fd] != c || c.session.Held() { // it has left, or the log will wake it
			continue
		}
		s.catchUp(c)
		s.engine.Commit()
		s.send(c)
	}
}

// catchUp runs the requests among which c was interrupted, or else those in the
// oldest part of its input queue.
func (s *Server) catchUp(c *client) {
	switch {
	case !c.behind() || !c.session.Runnable():
		return
	case c.interrupted:
		s.process(c, nil)
	case c.large.Incomplete():
		room := c.large.Room()
		c.large.Fill(copy(room, c.queued.pop(len(room))))
		s.process(c, nil)
	default:
		s.process(c, c.queued.pop(readSize))
	}
	s.engine.NoteActivity(c.session)
}
