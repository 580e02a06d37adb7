package server

import (
	"errors"

	"golang.org/x/sys/unix"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/poller"
	"example.com/redigo/internal/resp"
)

const (
	// readSize is the most that one read takes from a socket, and largeReadSize
	// the most if it goes straight into a large argument.
	readSize      = 64 << 10
	largeReadSize = 1 << 20
	// probeSize is for a request that is likely to have a large argument. What the
	// first read takes of that must be copied, so it takes little: just enough for
	// a megabyte's blob to grow in two steps.
	probeSize = 17 << 10
	// In one turn, a client is read from until it has had turnBytes or turnCommands.
	// The first is enough for a value of largeReadSize.
	turnBytes    = largeReadSize + readSize
	turnCommands = 128
)

// Our own reasons to close a connection.
var (
	errFinished    = errors.New("nothing more to read or send")
	errKilled      = errors.New("killed, or idle for too long")
	errOutputLimit = errors.New("it left more output unread than client-output-buffer-limit allows")
)

// client is the network's side of a connection. What commands know about it,
// its output too, is in the session.
type client struct {
	fd      int
	session *engine.Session
	watched poller.Interest
	parser  resp.Parser
	large   resp.LargeArgs // lifted out of in
	in      input          // received, not yet processed
	eof     bool           // the client will send no more
	parked  bool           // see park
	ignored bool           // it sent something after we stopped answering
	bulky   bool           // it has just sent a large argument, and may send another

	queued      inputQueue // received after in, while its requests could not run
	interrupted bool       // in may hold complete requests
	scheduled   bool       // it is in Server.scheduled
}

// receive reads and answers c's requests, if it has sent any.
func (s *Server) receive(c *client, readable bool) {
	var err error
	if c.session.Held() {
		err = s.park(c)
	} else if readable && !c.eof {
		err = s.read(c)
	}
	if err != nil {
		s.removeClient(c, err)
	}
}

// park stops watching a client that waits for the log, or its socket would spin
// the loop meanwhile. Most never need it: they send nothing before their reply.
func (s *Server) park(c *client) error {
	if c.parked {
		return nil
	}
	c.parked = true
	return s.poller.Remove(c.fd)
}

// send writes what c is owed, and then watches or closes it.
func (s *Server) send(c *client) {
	err := errKilled
	if !c.session.Killed() {
		if c.session.Held() {
			return
		}
		err = s.write(c)
	}
	if err == nil {
		s.schedule(c)
		err = s.watch(c)
	}
	if err != nil {
		s.removeClient(c, err)
	}
}

// read takes in what has arrived and processes it. So that a fast sender cannot keep
// the loop to itself, it reads only once, or a few times if the requests are long.
func (s *Server) read(c *client) error {
	commands := s.engine.Stats.Commands
	for bytes := 0; ; {
		n, err := s.readOnce(c)
		bytes += n
		if n == 0 || bytes >= turnBytes || s.engine.Stats.Commands-commands >= turnCommands || c.session.Held() {
			return err
		}
	}
}

// readOnce returns the size of its buffer if the read filled that, so that more may be waiting.
// Otherwise it returns 0.
func (s *Server) readOnce(c *client) (filled int, err error) {
	if c.behind() && c.session.Runnable() { // or it would never catch up, and all its input would be copied
		return 0, nil
	}
	if c.mustQueue() {
		_, err = s.readAhead(c, s.readBuf[:readSize])
		return 0, err
	}
	buf, direct := s.readTarget(c)
	n, err := unix.Read(c.fd, buf)
	if tryLater(err) {
		c.in.keep(c.in.bytes)
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: read %d bytes", c.fd, n)
	}
	s.engine.Stats.BytesIn += int64(n)
	c.eof, c.ignored = n == 0, c.session.Closing()
	if direct {
		c.large.Fill(n)
		c.bulky = true
		s.process(c, nil)
	} else {
		s.process(c, buf[:n])
	}
	s.engine.NoteActivity(c.session)
	if n < len(buf) {
		return 0, nil
	}
	return n, nil
}

// readTarget returns where c's next bytes go, and whether that is a large argument.
func (s *Server) readTarget(c *client) (buf []byte, direct bool) {
	if c.large.Incomplete() {
		room := c.large.Room()
		return room[:min(len(room), largeReadSize)], true
	}
	size := readSize
	if c.bulky {
		size, c.bulky = probeSize, false
	}
	if len(c.in.bytes) > 0 {
		return c.in.room(size), false
	}
	return s.readBuf[:size], false
}

// write sends as much output as the socket takes, and keeps the rest.
func (s *Server) write(c *client) error {
	out := &c.session.Out
	if out.Overflowed() {
		return errOutputLimit
	}
	for out.Len() > 0 {
		pieces, size := out.Peek(s.pieces[:])
		n, err := writePieces(c.fd, pieces)
		clear(pieces) // or they would keep their memory alive
		if tryLater(err) {
			n, err = 0, nil
		}
		if err != nil {
			return err
		}
		s.engine.Stats.BytesOut += int64(n)
		out.Discard(n)
		if n > 0 {
			s.engine.NoteActivity(c.session)
		}
		if n < size {
			if s.trace != nil {
				s.trace.Printf("fd %d: short write, %d of %d bytes", c.fd, n, size)
			}
			return nil
		}
		if s.trace != nil {
			s.trace.Printf("fd %d: wrote %d bytes", c.fd, n)
		}
	}
	return nil
}

// watch tells the poller what c waits for now, or returns errFinished. A socket
// is nearly always writable, so that is watched only while output is left.
func (s *Server) watch(c *client) error {
	owed := c.session.Out.Len() > 0
	if !owed && c.session.Closing() && !s.linger(c) {
		return errFinished
	}
	if c.parked {
		c.parked, c.watched = false, poller.Interest{Read: true}
		if err := s.poller.Add(c.fd); err != nil {
			return err
		}
	}
	want := poller.Interest{Read: !c.eof && !c.session.Throttled(), Write: owed}
	if want == c.watched {
		return nil
	}
	c.watched = want
	return s.poller.Modify(c.fd, want)
}
