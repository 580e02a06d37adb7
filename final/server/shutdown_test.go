package server_test

import (
	"net"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// owe returns a client that is owed n replies of a megabyte.
func owe(t *testing.T, srv *running, n int) *servertest.Client {
	c, probe := srv.dial(), srv.dial()
	c.Do("SET", "k", megabyte)
	c.Send(strings.Repeat("GET k\n", n) + "SET done 1\n")
	eventually(t, "the pipeline has run", func() bool { return probe.Do("EXISTS", "done").Int == 1 })
	return c
}

func TestShutdownSendsOwedReplies(t *testing.T) {
	srv := start(t, server.Config{ShutdownTimeout: time.Minute})
	c := owe(t, srv, 32)
	srv.stop()
	srv.log.await(t, "shutting down")
	for range 32 {
		c.Send("PING\n") // too late to be answered, and must not cost the others
		require.Equal(t, megabyte, c.Read().Text)
	}
	assert.Equal(t, "OK", c.Read().Text)
	c.ExpectClosed()
	_, err := net.Dial("tcp", srv.addr)
	assert.Error(t, err, "the port is closed")
}

func TestShutdownGivesUpOnClientThatNeverReads(t *testing.T) {
	srv := start(t, server.Config{ShutdownTimeout: time.Millisecond})
	owe(t, srv, 32)
	srv.close()
	assert.Contains(t, srv.log.String(), "gave up")
}

func TestShutdownCommand(t *testing.T) {
	srv := start(t, server.Config{})
	c := srv.dial()
	expect(t, c, "SHUTDOWN maybe", "-ERR syntax error\r\n")
	c.Send("PING\nSHUTDOWN NOSAVE\nPING\n")
	assert.Equal(t, "PONG", c.Read().Text)
	c.ExpectClosed()
	<-srv.done
}

func TestStoppedServerLeaksNothing(t *testing.T) {
	cycle := func() {
		srv := start(t, server.Config{})
		c := srv.dial()
		c.Do("SET", "k", "v", "EX", "10")
		srv.close()
		require.NoError(t, c.Conn.Close())
	}
	descriptors := func() int {
		dir, err := os.Open("/dev/fd")
		require.NoError(t, err)
		defer dir.Close()
		names, err := dir.Readdirnames(0)
		require.NoError(t, err)
		return len(names)
	}
	cycle() // the runtime opens its own poller once
	goroutines, open := runtime.NumGoroutine(), descriptors()
	for range 10 {
		cycle()
	}
	assert.LessOrEqual(t, descriptors(), open)
	eventually(t, "the goroutines are gone", func() bool { return runtime.NumGoroutine() <= goroutines })
}

func TestListenRefusesBadSettings(t *testing.T) {
	_, err := server.Listen(server.Config{ExpireThreshold: 101})
	assert.ErrorContains(t, err, "expire-threshold")
}

func TestEmbeddedServerSavesOnlyIfItHasAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, settings := range []map[string]string{nil, {"dir": "."}} {
		srv, err := server.Listen(server.Config{Settings: settings})
		require.NoError(t, err)
		srv.Shutdown()
		require.NoError(t, srv.Serve(t.Context()))
		srv.Shutdown() // too late, and harmless
		files, err := os.ReadDir(".")
		require.NoError(t, err)
		assert.Len(t, files, len(settings))
	}
}

func TestAbandonedScriptCostsAReplicaNoEarlierWrite(t *testing.T) {
	t.Parallel()
	primary := startWith(t, "busy-reply-threshold", "1")
	_, r := startReplica(t, primary)
	primary.dial().Send("SET k before\nEVAL \"redis.call('set', 'k', 'half') while true do end\" 0\n")
	primary.log.await(t, "busy-reply-threshold")
	primary.close()
	expect(t, r, "GET k", "$6\r\nbefore\r\n")
}
