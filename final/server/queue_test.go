package server_test

import (
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// backUp returns a client that has asked for n replies of a megabyte, each with a
// count after it, and has been paused for not reading them. The other one is idle.
func backUp(t *testing.T, srv *running, n int) (paused, other *servertest.Client) {
	paused, other = srv.dial(), srv.dial()
	other.Do("SET", "k", megabyte)
	paused.Send(strings.Repeat("GET k\r\nINCR ran\r\n", n))
	eventually(t, "its output has backed up", func() bool { return counter(other, "ran") >= 63 })
	return paused, other
}

func counter(c *servertest.Client, key string) int {
	n, _ := strconv.Atoi(c.Do("GET", key).Text) // a missing key counts as 0
	return n
}

// readBackedUp reads the replies that backUp has asked for.
func readBackedUp(t *testing.T, c *servertest.Client, n int) {
	t.Helper()
	for i := range n {
		require.Len(t, c.Read().Text, len(megabyte))
		require.EqualValues(t, i+1, c.Read().Int)
	}
}

func TestClientThatNeverReadsIsBounded(t *testing.T) {
	srv := startWith(t, "client-query-buffer-limit", "2mb")
	deaf, other := backUp(t, srv, 300)
	assert.Less(t, counter(other, "ran"), 128)
	assert.Equal(t, "2", info(t, other, "connected_clients"))

	_, _ = deaf.Conn.Write([]byte(strings.Repeat("INCR ran\r\n", 300_000))) // may be cut off
	awaitInfo(t, other, "connected_clients", "1")
	assert.Contains(t, srv.log.String(), "client-query-buffer-limit")
	assert.Less(t, counter(other, "ran"), 128)
}

func TestPipelineBeyondTheOutputLimitIsAnsweredWholeAfterAHalfClose(t *testing.T) {
	const values, pings = 20, 20_000 // more than the kernel buffers
	for _, appendOnly := range []string{"no", "yes"} {
		srv := startWith(t, "client-output-buffer-limit", "70mb", "appendonly", appendOnly, "dir", t.TempDir())
		c, _ := backUp(t, srv, 100)
		for i := range values {
			c.Send(servertest.Encode("SET", "v", strconv.Itoa(i)+megabyte) + "GET v\r\n")
		}
		c.Send(strings.Repeat("PING\r\n", pings) + "*2\r\n$3\r\nGE")
		require.NoError(t, c.Conn.CloseWrite())

		readBackedUp(t, c, 100)
		for i := range values {
			require.Equal(t, "OK", c.Read().Text)
			require.True(t, c.Read().Text == strconv.Itoa(i)+megabyte, "value %d", i)
		}
		for range pings {
			require.Equal(t, "PONG", c.Read().Text)
		}
		c.ExpectClosed()
	}
}

func TestHalfClosedClientIsReleasedWhenItsInputQueueBlocks(t *testing.T) {
	c, other := backUp(t, start(t, server.Config{}), 100)
	c.Send("BLPOP queue 0\r\nSET late 1\r\n")
	require.NoError(t, c.Conn.CloseWrite())
	readBackedUp(t, c, 100)
	c.ExpectClosed()
	expect(t, other, "RPUSH queue job", ":1\r\n")
	expect(t, other, "EXISTS queue late", ":1\r\n")
}

func TestInputQueueRunsOneReadAtATime(t *testing.T) {
	const request, n = "INCR n\r\n", 100_000
	srv := start(t, server.Config{})
	c, other := srv.dial(), srv.dial()
	c.Send("BLPOP start 0\r\n")
	awaitInfo(t, other, "blocked_clients", "1")
	// The other client waits for the first of the input queue, and must be served before the last.
	queued := "RPUSH begun 1\r\n" + strings.Repeat(request, n)
	c.Send(queued)
	eventually(t, "all has been read", func() bool {
		return strings.Contains(other.Do("CLIENT", "LIST").Text, " qbuf="+strconv.Itoa(len(queued))+" ")
	})
	other.Send("RPUSH start 1\r\nBLPOP begun 0\r\nINCRBY n 0\r\n")
	other.Read()
	other.Read()
	assert.LessOrEqual(t, other.Read().Int, int64(64<<10/len(request)))
	eventually(t, "all has run", func() bool { return counter(other, "n") == n })
}

func TestTransactionIsNeverPaused(t *testing.T) {
	srv := startWith(t, "client-output-buffer-limit", "70mb")
	deaf, other := srv.dial(), srv.dial()
	other.Do("SET", "k", megabyte)
	deaf.Send("MULTI\r\n" + strings.Repeat("GET k\r\nINCR ran\r\n", 100) + "EXEC\r\n")
	srv.log.await(t, "client-output-buffer-limit")
	assert.Equal(t, 100, counter(other, "ran"), "it runs whole, although its reply is too large")
}

func TestShutdownAnswersWhatAPausedClientHasRun(t *testing.T) {
	srv := start(t, server.Config{ShutdownTimeout: time.Minute})
	c, other := backUp(t, srv, 300)
	ran := counter(other, "ran")
	srv.stop()
	srv.log.await(t, "shutting down")
	readBackedUp(t, c, ran)
	_, err := io.Copy(io.Discard, c.Conn)
	require.NoError(t, err)
	<-srv.done
	assert.NotContains(t, srv.log.String(), "gave up")
}

func TestWriterWaitsForEvictionAndOthersDoNot(t *testing.T) {
	const keys = 50_000
	srv := startWith(t, "maxmemory", "8mb", "maxmemory-policy", "allkeys-lru")
	writer, other := srv.dial(), srv.dial()
	repeat(t, writer, keys, "SET key:%d "+megabyte[:64])
	other.Send("BLPOP written 0\r\nDBSIZE\r\n")
	awaitInfo(t, writer, "blocked_clients", "1")

	writer.Send("MULTI\r\nSETRANGE big 6000000 x\r\nRPUSH written 1\r\nEXEC\r\nDBSIZE\r\nSTRLEN big\r\n")
	require.NoError(t, writer.Conn.CloseWrite())
	other.Read()
	assert.Greater(t, other.Read().Int, int64(keys*9/10), "it is served before eviction is over")
	for range 4 {
		writer.Read()
	}
	assert.Less(t, writer.Read().Int, int64(keys/2), "it goes on after eviction is over")
	assert.EqualValues(t, 6_000_001, writer.Read().Int)
	assert.LessOrEqual(t, infoNumber(t, other, "used_memory"), int64(8<<20))
}
