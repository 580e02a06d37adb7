package servertest

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// timeout bounds every wait, so that a silent server fails a test instead of
// hanging it. It is long because a busy machine is not a failure.
const timeout = 20 * time.Second

// Client is one connection. Its methods end the test on an I/O error, so call
// them from the test's goroutine; TryDo is the exception.
type Client struct {
	Conn *net.TCPConn // for half-closes, socket options and addresses

	t  testing.TB
	in *bufio.Reader
}

// Dial connects to addr, and disconnects when the test ends.
func Dial(t testing.TB, addr string) *Client {
	t.Helper()
	conn, err := net.DialTimeout("tcp", addr, timeout)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return &Client{Conn: conn.(*net.TCPConn), t: t, in: bufio.NewReader(conn)}
}

// Encode returns a command as clients send it: an array of bulk strings.
func Encode(args ...string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "*%d\r\n", len(args))
	for _, arg := range args {
		fmt.Fprintf(&b, "$%d\r\n%s\r\n", len(arg), arg)
	}
	return b.String()
}

// Do sends one command and returns its reply, which may be an error reply.
func (c *Client) Do(args ...string) Reply {
	c.t.Helper()
	r, err := c.TryDo(args...)
	require.NoError(c.t, err, "command %.60q", args)
	return r
}

// Must sends commands that are given as words, and requires that none fail.
func (c *Client) Must(commands ...string) {
	c.t.Helper()
	for _, command := range commands {
		r := c.Do(strings.Fields(command)...)
		require.NotEqual(c.t, Error, r.Kind, "%s: %v", command, r)
	}
}

// TryDo is Do for a caller that handles I/O errors itself.
func (c *Client) TryDo(args ...string) (Reply, error) {
	if err := c.write(Encode(args...)); err != nil {
		return Reply{}, err
	}
	return c.read()
}

// Send writes raw as it is: half a command, a pipeline or garbage.
func (c *Client) Send(raw string) {
	c.t.Helper()
	require.NoError(c.t, c.write(raw))
}

// Read returns the next reply.
func (c *Client) Read() Reply {
	c.t.Helper()
	r, err := c.read()
	require.NoError(c.t, err)
	return r
}

// Arrived returns the bytes that have come so far, without waiting for more.
func (c *Client) Arrived() string {
	c.t.Helper()
	buf := make([]byte, c.in.Buffered()+4096)
	n, _ := c.in.Read(buf[:c.in.Buffered()])
	raw, err := c.Conn.SyscallConn()
	require.NoError(c.t, err)
	require.NoError(c.t, raw.Control(func(fd uintptr) {
		more, _ := syscall.Read(int(fd), buf[n:]) // the socket does not block
		n += max(more, 0)
	}))
	return string(buf[:n])
}

// ExpectClosed requires that the server close the connection without sending
// another byte. A reset counts: closing a socket with unread input sends one.
func (c *Client) ExpectClosed() {
	c.t.Helper()
	require.NoError(c.t, c.Conn.SetReadDeadline(time.Now().Add(timeout)))
	b, err := c.in.ReadByte()
	require.Error(c.t, err, "want a closed connection, got the byte %q", b)
	closed := errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET)
	require.True(c.t, closed, "want a closed connection, got %v", err)
}

func (c *Client) write(raw string) error {
	if err := c.Conn.SetWriteDeadline(time.Now().Add(timeout)); err != nil {
		return err
	}
	_, err := io.WriteString(c.Conn, raw)
	return err
}

func (c *Client) read() (Reply, error) {
	if err := c.Conn.SetReadDeadline(time.Now().Add(timeout)); err != nil {
		return Reply{}, err
	}
	return ReadReply(c.in)
}
