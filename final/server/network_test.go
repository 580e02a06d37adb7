package server_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// megabyte is a value that no socket buffer takes many of.
var megabyte = strings.Repeat("0123456789abcdef", 1<<16)

func TestHalfCloseGetsWhatItIsOwed(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Do("SET", "k", megabyte)
	c.Send(strings.Repeat("GET k\n", 16))
	require.NoError(t, c.Conn.CloseWrite())
	for range 16 {
		require.Equal(t, megabyte, c.Read().Text)
	}
	c.ExpectClosed()
}

func TestResetHarmsNobodyElse(t *testing.T) {
	srv := start(t, server.Config{})
	rude, other := srv.dial(), srv.dial()
	rude.Do("SET", "k", megabyte)
	rude.Send(strings.Repeat("GET k\n", 16) + "*2\r\n$3\r\nGE")
	require.NoError(t, rude.Conn.SetLinger(0))
	require.NoError(t, rude.Conn.Close())
	awaitInfo(t, other, "connected_clients", "1")
}

func TestInterleavedPartialRequestsStayApart(t *testing.T) {
	srv := start(t, server.Config{})
	clients := make([]*servertest.Client, 100)
	for i := range clients {
		clients[i] = srv.dial()
		clients[i].Send("*2\r\n$4\r\nECHO\r\n$4\r\n" + strconv.Itoa(100+i))
	}
	for i, c := range clients {
		c.Send("!\r\n")
		assert.Equal(t, strconv.Itoa(100+i)+"!", c.Read().Text)
	}
}

func TestIdleServerExpiresKeys(t *testing.T) {
	trace := &logBuffer{}
	srv := start(t, server.Config{Trace: trace})
	c := srv.dial()
	c.Do("SELECT", "9")
	c.Do("SET", "k", "v", "PX", "50")
	srv.clock.Advance(1e9)
	trace.await(t, "1 of 1 expired")
	expect(t, c, "DBSIZE", ":0\r\n")
	assert.Equal(t, "1", info(t, c, "expired_keys"))
}
