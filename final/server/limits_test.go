package server_test

import (
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

func TestMaxClients(t *testing.T) {
	srv := startWith(t, "maxclients", "2")
	first, second := srv.dial(), srv.dial()
	expect(t, second, "PING", "+PONG\r\n")
	third := srv.dial()
	assert.Equal(t, "ERR max number of clients reached", third.Read().Text)
	third.ExpectClosed()
	assert.Equal(t, "1", info(t, first, "rejected_connections"))

	require.NoError(t, second.Conn.Close())
	awaitInfo(t, first, "connected_clients", "1")
	expect(t, srv.dial(), "CONFIG SET maxclients 3", "+OK\r\n")
	expect(t, srv.dial(), "PING", "+PONG\r\n")
}

func TestIdleTimeout(t *testing.T) {
	t.Parallel()
	srv := startWith(t, "timeout", "10")
	idle, busy, blocked, subscriber := srv.dial(), srv.dial(), srv.dial(), srv.dial()
	subscriber.Do("SUBSCRIBE", "news")
	blocked.Send("BLPOP queue 0\r\n")
	awaitInfo(t, busy, "blocked_clients", "1")

	srv.clock.Advance(9 * time.Second)
	expect(t, busy, "PING", "+PONG\r\n")
	assert.Equal(t, "4", info(t, busy, "connected_clients"))
	srv.clock.Advance(2 * time.Second)
	idle.ExpectClosed() // with no request to wake the server

	expect(t, busy, "PUBLISH news hello", ":1\r\n")
	expect(t, busy, "RPUSH queue job", ":1\r\n")
	assert.Equal(t, []string{"queue", "job"}, blocked.Read().Strings())
}

func TestLongWaitIsNotIdleTime(t *testing.T) {
	srv := startWith(t, "timeout", "10")
	c := srv.dial()
	c.Send("BLPOP queue 30\r\n")
	awaitInfo(t, srv.dial(), "blocked_clients", "1")
	srv.clock.Advance(31 * time.Second)
	srv.dial() // wakes the server
	assert.True(t, c.Read().Nil)
	expect(t, c, "PING", "+PONG\r\n")
}

func TestInputLimit(t *testing.T) {
	sets := strings.Repeat(servertest.Encode("SET", "k", megabyte[:100_000]), 11)
	for name, input := range map[string]string{
		"one request":           servertest.Encode("SET", "k", megabyte+megabyte),
		"queued in MULTI":       "MULTI\r\n" + sets + sets + "EXEC\r\n",
		"behind a blocked call": "BLPOP queue 0\r\n" + sets,
	} {
		t.Run(name, func(t *testing.T) {
			srv := startWith(t, "client-query-buffer-limit", "1mb")
			greedy, other := srv.dial(), srv.dial()
			_, _ = greedy.Conn.Write([]byte(input)) // may be cut off
			srv.log.await(t, "client-query-buffer-limit")
			awaitInfo(t, other, "connected_clients", "1")
			expect(t, other, "RPUSH queue job", ":1\r\n")
			expect(t, other, "EXISTS k queue", ":1\r\n")
		})
	}
}

func TestInputLimitCountsOnlyWhatWaits(t *testing.T) {
	c := startWith(t, "client-query-buffer-limit", "1mb").dial()
	for range 4 {
		c.Do("MULTI")
		c.Do("SET", "k", megabyte[:600_000])
		expect(t, c, "EXEC", "*1\r\n+OK\r\n")
	}
}

func TestHardOutputLimit(t *testing.T) {
	for name, requests := range map[string]string{
		"one reply":  "MGET" + strings.Repeat(" k", 100) + "\r\n",
		"a pipeline": strings.Repeat("GET k\r\n", 100),
	} {
		t.Run(name, func(t *testing.T) {
			srv := start(t, server.Config{})
			greedy, other := srv.dial(), srv.dial()
			other.Do("SET", "k", megabyte)
			expect(t, other, "CONFIG SET client-output-buffer-limit 100kb", "+OK\r\n")
			greedy.Send(requests + "DEL k\r\n") // which must not run
			greedy.ExpectClosed()
			srv.log.await(t, "client-output-buffer-limit")
			assert.Len(t, other.Do("GET", "k").Text, len(megabyte), "one value may pass the limit")
		})
	}
}

func TestSubscribersHaveTheirOwnOutputLimit(t *testing.T) {
	srv := startWith(t, "client-output-buffer-limit", "pubsub 100kb 0 0")
	subscriber, c := srv.dial(), srv.dial()
	subscriber.Do("SUBSCRIBE", "news")
	c.Do("SET", "k", megabyte)
	assert.Len(t, c.Do("MGET", "k", "k", "k").Elems, 3)
	c.Do("MULTI")
	for range 5 {
		c.Do("PUBLISH", "news", megabyte[:100_000])
	}
	c.Do("EXEC")
	subscriber.ExpectClosed()
}

func TestClaimedArgumentsTakeNoMemory(t *testing.T) {
	const claim = "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$500000000\r\nthe start"
	srv := start(t, server.Config{})
	other := srv.dial()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range 50 {
		srv.dial().Send(claim)
	}
	eventually(t, "all have been read", func() bool {
		return strings.Count(other.Do("CLIENT", "LIST").Text, " qbuf="+strconv.Itoa(len(claim))+" ") == 50
	})
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(100<<20), "all together take less than one claims")
	expect(t, other, "SET k v", "+OK\r\n")
}

func TestRequestsBeforeAuthAreSmall(t *testing.T) {
	srv := start(t, server.Config{Password: "sesame"})
	for request, want := range map[string]string{
		"*11\r\n":                        "unauthenticated multibulk length",
		"*2\r\n$4\r\nAUTH\r\n$16385\r\n": "unauthenticated bulk length",
		strings.Repeat("x", 64<<10+1):    "too big inline request",
	} {
		c := srv.dial()
		assert.Contains(t, c.Do("AUTH", "wrong").Text, "WRONGPASS")
		c.Send(request)
		assert.Contains(t, c.Read().Text, want)
		c.ExpectClosed()
	}

	c := srv.dial()
	c.Send(servertest.Encode("AUTH", "sesame") + servertest.Encode("SET", "k", megabyte) + "STRLEN k\r\nRESET\r\n")
	for _, want := range []string{"+OK\r\n", "+OK\r\n", ":1048576\r\n", "+RESET\r\n"} {
		assert.Equal(t, want, c.Read().Raw)
	}
	c.Send("*11\r\n")
	assert.Contains(t, c.Read().Text, "unauthenticated multibulk length")
}

func TestHTTPIsClosedBeforeItsBodyRuns(t *testing.T) {
	srv := start(t, server.Config{})
	for _, head := range []string{
		"POST / HTTP/1.1\r\nHost: localhost", "GET /k HTTP/1.0", "PUT /k HTTP/1.0", "OPTIONS * HTTP/1.1\r\nHost: localhost",
	} {
		c := srv.dial()
		c.Send(head + "\r\n\r\nSET k v\r\n")
		c.ExpectClosed()
	}
	c := srv.dial()
	expect(t, c, "DBSIZE", ":0\r\n")
	expect(t, c, "SET /k HTTP/1.1", "+OK\r\n")
	assert.Contains(t, srv.log.String(), "speaks HTTP")
}

func TestNoCommandChangesAPath(t *testing.T) {
	c := startWith(t, "appendonly", "yes", "dir", t.TempDir()).dial()
	before := c.Do("CONFIG", "GET", "*").Raw
	for _, name := range []string{"dir", "DIR", "appendfilename", "appenddirname", "dbfilename", "logfile", "pidfile", "unixsocket"} {
		assert.Equal(t, servertest.Error, c.Do("CONFIG", "SET", name, t.TempDir()).Kind, name)
	}
	assert.Equal(t, before, c.Do("CONFIG", "GET", "*").Raw)
	for _, name := range []string{"debug", "module"} { // in Redis, these two take paths
		assert.NotContains(t, c.Do("COMMAND", "LIST").Strings(), name)
	}
}
