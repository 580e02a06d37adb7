package server

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestClientIsDroppedPastTheOutputLimit(t *testing.T) {
	s, c := backedUp(t, maxOutput)

	c.in = []byte(strings.Repeat("PING\r\n", 100))
	require.ErrorIs(t, s.process(c), errOutputLimit)
	require.Less(t, len(c.out.Bytes), maxOutput+100, "check after each command: one read can ask for gigabytes")
}

func TestLargestReplyDoesNotCountTowardTheLimit(t *testing.T) {
	s, c := backedUp(t, maxOutput-100)
	large := "ECHO " + strings.Repeat("x", 1000) + "\r\n"

	c.in = []byte("PING\r\n" + large + "PING\r\n")
	require.NoError(t, s.process(c), "one reply may pass the limit, so that any value can be read")
	c.in = []byte(large)
	require.ErrorIs(t, s.process(c), errOutputLimit, "a second one may not")
}

// backedUp returns a server, and a client that has left n bytes unread. The
// bytes are mapped and never touched, so they cost neither time nor memory.
func backedUp(t *testing.T, n int) (*Server, *client) {
	t.Helper()
	out, err := unix.Mmap(-1, 0, n+4096, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, unix.Munmap(out)) })

	cfg := DefaultConfig()
	cfg.Port = 0
	s, err := Listen(cfg)
	require.NoError(t, err)
	t.Cleanup(s.close)
	c := &client{}
	c.out.Bytes = out[:n]
	c.session = s.engine.OpenSession(&c.out)
	return s, c
}
