package server

import (
	"errors"
	"net"

	"golang.org/x/sys/unix"

	"example.com/redigo/step05-expiry/internal/poller"
	"example.com/redigo/step05-expiry/internal/resp"
)

const (
	// readSize is the most that one read takes from a socket.
	readSize = 64 << 10
	// maxOutput is how much output a client may leave unread.
	maxOutput = 256 << 20
)

// Our own reasons to close a connection.
var (
	errFinished    = errors.New("nothing more to read or send")
	errOutputLimit = errors.New("it left more than 256 MB of output unread")
)

// client is what the loop remembers about a connection between events.
type client struct {
	fd      int
	peer    *net.TCPAddr
	watched poller.Interest
	parser  resp.Parser
	in      []byte      // received, not yet processed
	out     resp.Output // the output buffer: replies not yet sent
	largest int         // the longest reply since out was last empty
	eof     bool        // the client will send no more
	quit    bool        // we will answer no more
}

// serveClient does all that can be done for c without blocking.
func (s *Server) serveClient(c *client, event poller.Event) {
	var err error
	if event.Readable && !c.eof {
		err = s.read(c)
	}
	if err == nil && len(c.out.Bytes) > 0 {
		err = s.write(c)
	}
	if err == nil {
		err = s.watch(c)
	}
	if err != nil {
		s.removeClient(c, err)
	}
}

// read takes in what has arrived and processes it. It reads only once, so
// that a fast sender cannot keep the loop to itself.
func (s *Server) read(c *client) error {
	n, err := unix.Read(c.fd, s.readBuf[:])
	if tryLater(err) {
		return nil
	}
	if err != nil {
		return err
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: read %d bytes %.48q", c.fd, n, s.readBuf[:n])
	}
	c.eof = n == 0
	c.in = append(c.in, s.readBuf[:n]...)
	return s.process(c)
}

// write sends as much output as the socket takes, and keeps the rest.
func (s *Server) write(c *client) error {
	n, err := unix.Write(c.fd, c.out.Bytes)
	if tryLater(err) {
		n, err = 0, nil // the send buffer is full, so nothing was sent
	}
	if err != nil {
		return err
	}
	if s.trace != nil && n < len(c.out.Bytes) {
		s.trace.Printf("fd %d: short write, %d of %d bytes", c.fd, n, len(c.out.Bytes))
	} else if s.trace != nil {
		s.trace.Printf("fd %d: wrote %d bytes", c.fd, n)
	}
	c.out.Bytes = consume(c.out.Bytes, n)
	return nil
}

// watch tells the poller what c waits for now, or returns errFinished. A socket
// is nearly always writable, so we ask about writing only while output is left.
func (s *Server) watch(c *client) error {
	if (c.eof || c.quit) && len(c.out.Bytes) == 0 {
		return errFinished
	}
	want := poller.Interest{Read: !c.eof, Write: len(c.out.Bytes) > 0}
	if want == c.watched {
		return nil
	}
	c.watched = want
	return s.poller.Modify(c.fd, want)
}

// consume drops the first n bytes of buf, and frees it if none are left.
func consume(buf []byte, n int) []byte {
	if n == len(buf) {
		return nil
	}
	return buf[n:]
}
