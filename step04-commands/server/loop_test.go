package server_test

import (
	"context"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"example.com/redigo/step04-commands/server"
)

func TestAThousandClientsAtOnce(t *testing.T) {
	const n = 1000
	var limit unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_NOFILE, &limit))
	if limit.Cur < 2*n+100 { // both ends of every connection are in this process
		t.Skipf("this process may open only %d files: see ulimit -n", limit.Cur)
	}

	addr := start(t, server.DefaultConfig())
	clients := make([]*conn, n)
	for i := range clients {
		clients[i] = dial(t, addr)
		clients[i].roundTrip("hello") // one by one: macOS queues only 128 connections
	}
	for i, c := range clients {
		request, _ := exchange(strconv.Itoa(i))
		c.send(request)
	}
	for i, c := range clients {
		_, reply := exchange(strconv.Itoa(i))
		c.expect(reply)
	}
}

func TestShortWriteKeepsTheRestAndStallsNobody(t *testing.T) {
	addr, trace := startTraced(t, server.DefaultConfig())
	slow := dial(t, addr)
	owed := slow.clog(trace)

	dial(t, addr).roundTrip("am I stuck too?")
	slow.expect(owed)
	trace.expectIdle("watch for writability only while output is left")
}

// Client libraries do this with a pipeline. If the server stopped reading
// while its output was stuck, each side would wait for the other forever.
func TestClientMayWriteEverythingBeforeReading(t *testing.T) {
	c := dial(t, start(t, server.DefaultConfig()))
	c.shrinkBuffers()
	request, reply := exchange(noise(16 << 10))
	c.send(strings.Repeat(request, 1024))
	c.expect(strings.Repeat(reply, 1024))
}

func TestHalfClosedClientGetsWhatItIsOwed(t *testing.T) {
	addr, trace := startTraced(t, server.DefaultConfig())
	c := dial(t, addr)
	owed := c.clog(trace)

	require.NoError(t, c.CloseWrite())
	trace.await("read 0 bytes")
	trace.expectIdle("a socket at its end stays readable, so stop watching for that")
	c.expect(owed)
	c.expectClosed()
}

func TestResetHarmsNobodyElse(t *testing.T) {
	addr, trace := startTraced(t, server.DefaultConfig())
	bystander, rude := dial(t, addr), dial(t, addr)
	rude.clog(trace)
	rude.reset()
	trace.await("closed")

	bystander.roundTrip("still here")
	dial(t, addr).roundTrip("same descriptor, none of the old output")
}

func TestStoppingClosesEveryConnectionAndThePort(t *testing.T) {
	cfg := server.DefaultConfig()
	cfg.Port = 0
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	done := make(chan error, 1)
	go func() { done <- srv.Serve(ctx) }()
	c := dial(t, srv.Addr().String())
	c.roundTrip("hello")

	stop()
	c.expectClosed()
	awaitServe(t, done)

	cfg.Port = srv.Addr().(*net.TCPAddr).Port
	again, err := server.Listen(cfg)
	require.NoError(t, err, "a restart should get the same port at once: is SO_REUSEADDR set?")
	go func() { done <- again.Serve(ctx) }()
	awaitServe(t, done)
}

// roundTrip has the server send message back.
func (c *conn) roundTrip(message string) {
	c.t.Helper()
	request, reply := exchange(message)
	c.send(request)
	c.expect(reply)
}

// clog asks for more output than the kernel can buffer, reads none of it, and
// returns what the server owes.
func (c *conn) clog(trace *traceLog) string {
	c.t.Helper()
	c.shrinkBuffers()
	request, reply := exchange(noise(8 << 20))
	c.send(request)
	trace.await("short write")
	return reply
}

// shrinkBuffers keeps the kernel from holding megabytes on the client's side.
func (c *conn) shrinkBuffers() {
	c.t.Helper()
	require.NoError(c.t, c.SetReadBuffer(128<<10))
	require.NoError(c.t, c.SetWriteBuffer(128<<10))
}

// noise returns n bytes in which a lost or repeated piece would show.
func noise(n int) string {
	block := make([]byte, 1009) // a prime, so it lines up with no buffer's size
	_, _ = rand.NewChaCha8([32]byte{}).Read(block)
	return strings.Repeat(string(block), n/len(block)+1)[:n]
}
