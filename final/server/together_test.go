package server_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// block connects a client that sends a pipeline, and returns once it is blocked.
func (r *running) block(pipeline string) *servertest.Client {
	r.t.Helper()
	c := r.dial()
	sendAndStall(r.t, c, r.dial(), pipeline)
	return c
}

func TestTimeoutFiresOnAnIdleServer(t *testing.T) {
	srv := start(t, server.Config{})
	late, soon := srv.block("BLPOP q 1e9\n"), srv.block("BZPOPMIN z 0.01\nPING\n")
	srv.clock.Advance(11 * time.Millisecond)
	assert.Equal(t, "*-1\r\n", soon.Read().Raw)
	assert.Equal(t, "PONG", soon.Read().Text)
	assert.Equal(t, "1", info(t, soon, "blocked_clients"))
	assert.Empty(t, late.Arrived())
}

func TestPipelineWaitsBehindABlockedCommand(t *testing.T) {
	srv := start(t, server.Config{})
	waiter, c := srv.block("BLPOP q 0\nINCR n\nBLPOP q 0\n*2\r\n$4\r\nECHO\r\n$2\r\nh"), srv.dial()
	waiter.Send("i\r\n*x\r\n")
	expect(t, c, "EXISTS n", ":0\r\n")
	c.Do("RPUSH", "q", "a", "b")
	for _, want := range []string{"$1\r\na\r\n", ":1\r\n", "$1\r\nb\r\n", "hi\r\n", "invalid multibulk length\r\n"} {
		got := waiter.Read().Raw
		assert.True(t, strings.HasSuffix(got, want), "%q, not %q", got, want)
	}
	waiter.ExpectClosed()
}

// The push is on its way before the waiter leaves, and runs after.
func TestWaiterThatLeftTakesNothing(t *testing.T) {
	gate := &gatedWriter{at: "SLEEPY", reached: make(chan struct{}), open: make(chan struct{})}
	srv := start(t, server.Config{Trace: gate})
	waiter, c := srv.block("BLPOP q 0\n"), srv.dial()
	c.Send("ECHO SLEEPY\nRPUSH q a\n")
	<-gate.reached
	waiter.Send("PING\n")
	require.NoError(t, waiter.Conn.Close())
	close(gate.open)
	c.Read()
	c.Read()
	expect(t, c, "LLEN q", ":1\r\n")
}

// gatedWriter holds the event loop up when it traces a certain word.
type gatedWriter struct {
	at            string
	reached, open chan struct{}
}

func (g *gatedWriter) Write(p []byte) (int, error) {
	if strings.Contains(string(p), g.at) {
		close(g.reached)
		<-g.open
	}
	return len(p), nil
}

func TestWatchedKeyThatExpires(t *testing.T) {
	srv := start(t, server.Config{ExpireInterval: time.Hour})
	c := srv.dial()
	transact := func() string {
		c.Do("MULTI")
		return c.Do("EXEC").Raw
	}
	c.Do("SET", "k", "v", "PX", "10")
	c.Do("WATCH", "k")
	srv.clock.Advance(time.Second)
	assert.Equal(t, "*-1\r\n", transact())

	c.Do("SET", "k", "v", "PX", "10")
	srv.clock.Advance(time.Second)
	c.Do("WATCH", "k")
	assert.Equal(t, "*0\r\n", transact(), "it had expired before it was watched")
}

func TestSubscriberThatNeverReadsIsDropped(t *testing.T) {
	srv := start(t, server.Config{})
	srv.dial().Do("PSUBSCRIBE", "*", "?", "c", "c*", "*c", "[c]", "**", "?*")
	c := srv.dial()
	for published := 0; c.Do("PUBLISH", "c", megabyte).Int > 0; published++ {
		require.Less(t, published, 40)
	}
	srv.log.await(t, "output unread")
	expect(t, c, "PUBSUB NUMPAT", ":0\r\n")
}

func TestMonitorSlowLogAndTraceHidePasswords(t *testing.T) {
	trace := &logBuffer{}
	srv := start(t, server.Config{Trace: trace, Password: "sesame", Settings: map[string]string{"slowlog-log-slower-than": "0", "slowlog-max-len": "4"}})
	monitor, c := srv.dial(), srv.dial()
	monitor.Do("AUTH", "sesame")
	monitor.Do("MONITOR")
	c.Do("AUTH", "sesame")
	c.Do("HELLO", "2", "AUTH", "default", "sesame")
	c.Do("CONFIG", "SET", "requirepass", "sesame")
	c.Do("SET", "a\r\n\"\xff", strings.Repeat("v", 130))

	from := "1700000000.000000 [0 " + c.Conn.LocalAddr().String() + "] "
	assert.Equal(t, from+`"AUTH" "(redacted)"`, monitor.Read().Text)
	assert.Equal(t, from+`"HELLO" "2" "AUTH" "(redacted)" "(redacted)"`, monitor.Read().Text)
	assert.Contains(t, monitor.Read().Text, from+`"SET" "a\r\n\"\xff" "vvv`)

	assert.NotContains(t, trace.String(), "sesame")
	assert.Contains(t, trace.String(), `command ["SET" "a\r\n\"\xff"`)

	slow := c.Do("SLOWLOG", "GET", "-1")
	assert.NotContains(t, slow.Raw, "sesame")
	require.Len(t, slow.Elems, 4)
	assert.Equal(t, strings.Repeat("v", 128)+"... (2 more bytes)", slow.Elems[0].Elems[3].Elems[2].Text)
	c.Do("CONFIG", "SET", "slowlog-log-slower-than", "-1")
	c.Do("SLOWLOG", "RESET")
	expect(t, c, "SLOWLOG LEN", ":0\r\n")
}
