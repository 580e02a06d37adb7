package server_test

import (
	"bufio"
	"errors"
	"io"
	"net"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	// patience is how long a test waits for something that should be immediate.
	patience = 10 * time.Second
	// moment is how long a test watches for something that should not happen.
	moment = 50 * time.Millisecond
)

// stalled is set once the server has kept a test waiting. The later tests are then
// skipped, because each might wait as long for the same reason.
var stalled atomic.Bool

func skipIfStalled(t *testing.T) {
	t.Helper()
	if stalled.Load() {
		t.Skip("an earlier test timed out: mend that first, or choose this one with -run")
	}
}

// conn is a client whose methods fail the test when the server misbehaves.
type conn struct {
	*net.TCPConn
	t  *testing.T
	in *bufio.Reader
}

// dial connects to addr until the test ends.
func dial(t *testing.T, addr string) *conn {
	t.Helper()
	c, err := net.DialTimeout("tcp", addr, patience)
	require.NoError(t, err)
	t.Cleanup(func() { c.Close() })
	require.NoError(t, c.SetDeadline(time.Now().Add(patience)))
	return &conn{TCPConn: c.(*net.TCPConn), t: t, in: bufio.NewReader(c)}
}

// send writes data exactly as it is, and starts the time limit for the reply.
func (c *conn) send(data string) {
	c.t.Helper()
	require.NoError(c.t, c.SetDeadline(time.Now().Add(patience)))
	_, err := c.Write([]byte(data))
	require.NoError(c.t, err, "the server stopped reading")
}

// expect reads exactly want, and fails as soon as something else arrives.
func (c *conn) expect(want string) {
	c.t.Helper()
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	buf := make([]byte, min(len(want), 64<<10))
	for done := 0; done < len(want); {
		rest := want[done:]
		n, err := c.in.Read(buf[:min(len(buf), len(rest))])
		if errors.Is(err, os.ErrDeadlineExceeded) {
			stalled.Store(true)
		}
		if err != nil {
			c.t.Fatalf("after %d bytes, still waiting for %.200q: %v", done, rest, err)
		}
		if got := string(buf[:n]); got != rest[:n] {
			more, _ := c.in.Peek(c.in.Buffered())
			c.t.Fatalf("wrong reply from byte %d on:\n got %.200q\nwant %.200q", done, got+string(more), rest)
		}
		done += n
	}
}

// expectSilence checks that the connection stays open and nothing arrives.
func (c *conn) expectSilence() {
	c.t.Helper()
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(moment)))
	got, err := c.in.Peek(1)
	require.ErrorIs(c.t, err, os.ErrDeadlineExceeded, "want no reply yet, got %q", got)
}

// expectClosed checks that the server hangs up without sending any more.
func (c *conn) expectClosed() {
	c.t.Helper()
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	got, err := c.in.Peek(1)
	require.ErrorIs(c.t, err, io.EOF, "want the connection closed, got %q", got)
}

// reset hangs up rudely, as a crashed client does: the server gets an error
// instead of the end of the stream.
func (c *conn) reset() {
	c.t.Helper()
	require.NoError(c.t, c.SetLinger(0))
	require.NoError(c.t, c.Close())
}
