package server_test

import (
	"context"
	"io"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/server"
)

// stalledWrite stalls the disk, and returns a client whose SET waits for it.
func stalledWrite(t *testing.T, s *onDisk) (writer *servertest.Client, resume func()) {
	t.Helper()
	resume, syncs := s.first.stallSyncs(t), s.first.syncs.Load()
	writer = s.dial()
	writer.Send(requests("SET k new"))
	eventually(t, "the sync starts", func() bool { return s.first.syncs.Load() > syncs })
	return writer, resume
}

func TestLogShowsNothingBeforeItsSync(t *testing.T) {
	s := startOnDisk(t, "always")
	c, waiter := s.dial(), s.block("BLPOP queue 0\r\n")
	writer, resume := stalledWrite(t, s)
	syncs := s.first.syncs.Load()

	owed := map[*servertest.Client]string{writer: "+OK\r\n", waiter: "*2\r\n$5\r\nqueue\r\n$1\r\na\r\n"}
	ask := func(command, want string) {
		other := s.dial()
		other.Send(requests(command))
		owed[other] = want
	}
	ask("GET k", "$3\r\nnew\r\n")
	ask("SETNX k other", ":0\r\n")
	ask("KEYS k", "*1\r\n$1\r\nk\r\n")
	ask("RPUSH queue a", ":1\r\n")
	for i := range 30 {
		ask("INCR n"+strconv.Itoa(i), ":1\r\n")
	}
	eventually(t, "all have run", func() bool {
		return strings.HasPrefix(info(t, c, "db0"), "keys=31,") && !strings.Contains(c.Do("CLIENT", "LIST").Text, "cmd=NULL")
	})
	expect(t, c, "PING", "+PONG\r\n")
	expect(t, c, "MULTI", "+OK\r\n")
	expect(t, c, "SET queued 1", "+QUEUED\r\n")
	for other := range owed {
		require.Empty(t, other.Arrived())
	}

	resume()
	for other, want := range owed {
		assert.Equal(t, want, other.Read().Raw)
	}
	assert.Equal(t, syncs+1, s.first.syncs.Load(), "one more sync covers them all")
}

func TestLogOnAStalledDiskSlowsWriters(t *testing.T) {
	s := startOnDisk(t, "always")
	c := s.dial()
	_, resume := stalledWrite(t, s)
	const n = 2000
	flood, sent := s.dial(), make(chan error, 1)
	go func() {
		_, err := flood.Conn.Write([]byte(strings.Repeat(servertest.Encode("RPUSH", "list", strings.Repeat("x", 1000)), n)))
		sent <- err
	}()
	eventually(t, "the flood starts", func() bool { return strings.Contains(info(t, c, "db0"), "keys=2,") })
	for range 200 { // turns of the loop, each of which could read more
		c.Do("PING")
	}
	assert.Less(t, infoNumber(t, c, "total_net_input_bytes"), int64(200<<10))

	resume()
	for i := range int64(n) {
		require.Equal(t, i+1, flood.Read().Int)
	}
	require.NoError(t, <-sent)
}

func TestLogUnderEverysecDoesNotWaitForSyncs(t *testing.T) {
	s := startOnDisk(t, "everysec")
	writer, _ := stalledWrite(t, s)
	assert.Equal(t, "OK", writer.Read().Text)
	expect(t, writer, "INCR n", ":1\r\n")
	expect(t, s.crashCopy(), "EXISTS k n", ":2\r\n")
}

func TestLogIsSyncedAtShutdown(t *testing.T) {
	s := startOnDisk(t, "no")
	expect(t, s.dial(), "SET k v", "+OK\r\n")
	size := int64(len(readLog(t, s.dir)))
	require.Less(t, s.first.synced.Load(), size)
	s.close()
	assert.Equal(t, size, s.first.synced.Load())
}

func TestLogAnswersItsWaitersAtShutdown(t *testing.T) {
	s := startOnDisk(t, "always")
	writer, resume := stalledWrite(t, s)
	s.stop()
	s.log.await(t, "shutting down")
	require.Empty(t, writer.Arrived())
	resume()
	assert.Equal(t, "OK", writer.Read().Text)
	writer.ExpectClosed()
}

func TestLogThatFailsAtShutdownIsReported(t *testing.T) {
	var disk faults
	srv, err := server.Listen(logIn(t.TempDir()).WithDisk(func(f aof.File) aof.File { return faultyFile{f.(*os.File), &disk} }))
	require.NoError(t, err)
	disk.failSync.Store(true)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorContains(t, srv.Serve(ctx), "input/output error")
}

// stallRewrite starts a rewrite, and returns once it waits for the disk.
func stallRewrite(t *testing.T, s *onDisk, c *servertest.Client) (resume func()) {
	t.Helper()
	resume = s.second.stallSyncs(t)
	c.Do("BGREWRITEAOF")
	eventually(t, "the rewrite syncs", func() bool { return s.second.syncs.Load() > 0 })
	return resume
}

func TestLogTakesWritesWhileARewriteStalls(t *testing.T) {
	s := startOnDisk(t, "no")
	c := s.dial()
	c.Do("SET", "large", "x")
	resume := stallRewrite(t, s, c)
	for range 20 {
		require.Positive(t, c.Do("APPEND", "large", strings.Repeat("x", 1<<20)).Int)
	}
	resume()
	awaitInfo(t, c, "aof_rewrites", "1")
	assert.EqualValues(t, 1+20<<20, s.crashCopy().Do("STRLEN", "large").Int)
}

func TestLogSlowsWritersWhoseOldValuesPileUp(t *testing.T) {
	const n = 1200
	s := startOnDisk(t, "no")
	c, writer := s.dial(), s.dial()
	repeat(t, c, n, "SETRANGE k%d 29999 x")
	resume := stallRewrite(t, s, c)
	repeat(t, c, n, "STRLEN k%d")
	expect(t, c, "SET other 1", "+OK\r\n") // the reads have piled nothing up
	var pipeline strings.Builder
	for i := range n {
		pipeline.WriteString(requests("SETBIT k" + strconv.Itoa(i) + " 0 1"))
	}
	pipeline.WriteString(servertest.Encode("SET", "last", strings.Repeat("v", 4<<20)))
	go func() { _, _ = io.WriteString(writer.Conn, pipeline.String()) }() // a failure shows as missing replies
	eventually(t, "the copies pile up", func() bool { return infoNumber(t, c, "snapshot_held_bytes") > snapshot.Budget })
	for range 200 { // turns of the loop, each of which could let the writer go on
		expect(t, c, "EXISTS last", ":0\r\n")
	}
	assert.Less(t, int(infoNumber(t, c, "total_net_input_bytes")), 1<<20, "the rest of the pipeline stays in the socket")
	resume()
	for range n + 1 {
		require.NotEqual(t, servertest.Error, writer.Read().Kind)
	}
	awaitInfo(t, c, "aof_rewrites", "1")
}
