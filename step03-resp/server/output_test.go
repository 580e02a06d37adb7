package server

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestClientIsDroppedPastTheOutputLimit(t *testing.T) {
	s, c := backedUp(t, maxOutput-len("+PONG\r\n"))

	c.in = []byte("PING\r\n")
	require.NoError(t, s.process(c), "an output buffer of exactly the limit is allowed")
	c.in = []byte("PING\r\n")
	require.ErrorIs(t, s.process(c), errOutputLimit)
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
	return s, c
}
