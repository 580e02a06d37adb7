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

// startImpatient runs a server with a log in dir, for which any loop is a slow script.
func startImpatient(t *testing.T, dir string) *running {
	return startWith(t, "busy-reply-threshold", "1", "appendonly", "yes", "dir", dir)
}

// runForever starts an endless script, and returns its client and another, which got BUSY.
func runForever(t *testing.T, srv *running, source string) (runner, other *servertest.Client) {
	runner = srv.dial()
	runner.Send(servertest.Encode("EVAL", source, "0") + "ECHO next\n")
	srv.log.await(t, "busy-reply-threshold")
	other = srv.dial() // even a new client is answered
	require.Contains(t, other.Do("GET", "k").Text, "BUSY Redis is busy running a script")
	return runner, other
}

func TestBusyScriptSeesOneInstantUntilItIsKilled(t *testing.T) {
	srv := startImpatient(t, t.TempDir())
	srv.dial().Do("SET", "k", "v", "PX", "100")
	runner, other := runForever(t, srv, "while true do if pcall(function() while redis.call('exists', 'k') == 1 do end end) then return 'it expired' end end")
	srv.clock.Advance(time.Hour)
	for range 3 {
		assert.Contains(t, other.Do("PING").Text, "BUSY")
	}
	expect(t, other, "SCRIPT KILL", "+OK\r\n")
	assert.Contains(t, runner.Read().Text, "Script killed by user")
	assert.Equal(t, "next", runner.Read().Text, "the rest of its pipeline is intact")
	assert.Contains(t, other.Do("SCRIPT", "KILL").Text, "NOTBUSY")
	expect(t, other, "EXISTS k", ":0\r\n")
}

func TestTimeMovesInsideAScript(t *testing.T) {
	srv := startImpatient(t, t.TempDir())
	runner, _ := runForever(t, srv, "redis.call('set', 'k', 'v', 'px', 100) local start = redis.call('time')[1] "+
		"repeat until redis.call('time')[1] ~= start return redis.call('pttl', 'k')")
	srv.clock.Advance(time.Hour)
	assert.Equal(t, ":100\r\n", runner.Read().Raw)
}

func TestScriptMemoryLimitCoversRepliesOfCommands(t *testing.T) {
	c := startWith(t, "script-memory-limit", "1mb").dial()
	c.Do("SADD", "s", strings.Repeat("x", 100))
	assert.Contains(t, c.Do("EVAL", "redis.pcall('srandmember', 's', -1e5)", "0").Text, "ERR not enough memory")
	assert.Equal(t, ":9\r\n", c.Do("EVAL", "return #redis.call('srandmember', 's', -9)", "0").Raw)
}

func TestHalfAScriptIsNeverLogged(t *testing.T) {
	stops := map[string]func(*running, *servertest.Client){
		"SHUTDOWN NOSAVE": func(_ *running, c *servertest.Client) { c.Send("SHUTDOWN NOSAVE\n") },
		"the context":     func(srv *running, _ *servertest.Client) { srv.stop() },
	}
	for name, stop := range stops {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			srv := startImpatient(t, dir)
			srv.dial().Do("SET", "k", "before")
			_, other := runForever(t, srv, "redis.call('set', 'k', 'half') while true do end")
			assert.Contains(t, other.Do("SCRIPT", "KILL").Text, "UNKILLABLE")
			assert.Contains(t, other.Do("SHUTDOWN").Text, "BUSY")
			stop(srv, other)
			<-srv.done
			expect(t, startImpatient(t, dir).dial(), "GET k", "$6\r\nbefore\r\n")
		})
	}
}

func TestScriptIsLoggedAsItsEffects(t *testing.T) {
	dir := t.TempDir()
	srv := startImpatient(t, dir)
	c := srv.dial()
	c.Do("EVAL", "redis.call('set', 'a', 1) redis.call('select', 3) redis.call('set', 'b', 2, 'ex', 5) error('late')", "0")
	expect(t, c, "MGET a b", "*2\r\n$1\r\n1\r\n$-1\r\n")
	srv.close()

	log := readLog(t, dir)
	assert.Regexp(t, `(?s)multi.*set.*select.*pxat.*exec`, log)
	assert.NotContains(t, log, "redis.call")
	c = startImpatient(t, dir).dial()
	c.Do("SELECT", "3")
	expect(t, c, "TTL b", ":5\r\n")
}

func TestScriptAtTheMemoryLimit(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Do("MSET", "a", strings.Repeat("x", 1000), "b", "1")
	c.Do("CONFIG", "SET", "maxmemory", "100")
	assert.Contains(t, c.Do("EVAL", "return redis.call('set', 'k', 1)", "0").Text, "OOM command not allowed")
	assert.Contains(t, c.Do("EVAL", "#!lua\nreturn 1", "0").Text, "OOM allow-oom flag is not set")
	assert.Equal(t, "1", c.Do("EVAL", "#!lua flags=no-writes\nreturn redis.call('get', 'b')", "0").Text)
	assert.Equal(t, "OK", c.Do("EVAL", "#!lua flags=allow-oom\nreturn redis.call('set', 'k', 1)", "0").Text)
	assert.Equal(t, "OK", c.Do("EVAL", "redis.call('del', 'b') return redis.call('set', 'k', 2)", "0").Text, "a script that has written goes on")
}

func TestWaiterSeesOnlyTheEndOfAScript(t *testing.T) {
	srv := start(t, server.Config{})
	waiter, c := srv.dial(), srv.dial()
	sendAndStall(t, waiter, c, "BLPOP q 0\n")
	c.Do("EVAL", "redis.call('rpush', 'q', 'first') redis.call('lpush', 'q', 'second')", "0")
	assert.Equal(t, []string{"q", "second"}, waiter.Read().Strings())
}

func TestMonitorShowsAScriptAndThenItsCommands(t *testing.T) {
	srv := start(t, server.Config{})
	monitor, c := srv.dial(), srv.dial()
	monitor.Do("MONITOR")
	c.Do("EVAL", "redis.call('get', 'k')", "0")
	assert.Contains(t, monitor.Read().Text, `"EVAL"`)
	assert.Contains(t, monitor.Read().Text, `[0 lua] "get" "k"`)
}

func TestWriterGetsBusyWithTheLogOn(t *testing.T) {
	t.Parallel()
	for _, fsync := range []string{"always", "everysec", "no"} {
		srv := start(t, logIn(t.TempDir(), "busy-reply-threshold", "1", "appendfsync", fsync))
		_, other := runForever(t, srv, "redis.call('set', 'k', 'half') while true do end")
		for _, request := range []string{"SET k v", "GET k", "BLPOP q 0", "EVAL return 0", "PUBLISH c m", "EXEC"} {
			assert.Contains(t, other.Do(strings.Fields(request)...).Text, "BUSY", "%s, %s", fsync, request)
		}
		assert.Contains(t, other.Do("SET", "k").Text, "wrong number of arguments", fsync)
	}
}
