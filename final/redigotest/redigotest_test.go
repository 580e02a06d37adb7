package redigotest_test

import (
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/redigotest"
	"example.com/redigo/server"
)

func TestAdvanceRemovesEveryKeyThatIsDue(t *testing.T) {
	srv := redigotest.Start(t)
	c := servertest.Dial(t, srv.Addr())
	c.Do("SELECT", "7")
	for i := range 500 { // too few are due for a sample to find them all
		c.Do("SET", strconv.Itoa(i), "v", "PX", strconv.Itoa(1000+i))
	}
	srv.Advance(999 * time.Millisecond)
	assert.Equal(t, ":500\r\n", c.Do("DBSIZE").Raw)
	srv.Advance(10 * time.Millisecond)
	assert.Equal(t, ":490\r\n", c.Do("DBSIZE").Raw)
	srv.Advance(time.Hour)
	assert.Equal(t, ":0\r\n", c.Do("DBSIZE").Raw)
}

func TestAdvancePublishesNotifications(t *testing.T) {
	srv := redigotest.StartWith(t, server.Config{Settings: map[string]string{"notify-keyspace-events": "Ex"}})
	c := servertest.Dial(t, srv.Addr())
	c.Do("SET", "k", "v", "EX", "10")
	c.Do("SUBSCRIBE", "__keyevent@0__:expired")
	srv.Advance(10 * time.Second)
	assert.Equal(t, []string{"message", "__keyevent@0__:expired", "k"}, c.Do("PING").Strings())
}

func TestAdvanceTimesOutAtExactlyTheDeadline(t *testing.T) {
	srv := redigotest.Start(t)
	waiter, other := servertest.Dial(t, srv.Addr()), servertest.Dial(t, srv.Addr())
	waiter.Send("BLPOP list 60\n")
	require.Eventually(t, func() bool {
		return strings.Contains(other.Do("INFO", "clients").Text, "blocked_clients:1")
	}, 20*time.Second, time.Millisecond)
	srv.Advance(time.Minute - time.Millisecond)
	assert.Contains(t, other.Do("INFO", "clients").Text, "blocked_clients:1")
	srv.Advance(time.Millisecond)
	assert.Equal(t, "*-1\r\n", waiter.Read().Raw)
}

func TestAdvanceFromManyGoroutines(t *testing.T) {
	srv := redigotest.StartWith(t, server.Config{Clock: func() int64 { return 1000 }})
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() { srv.Advance(time.Second) })
	}
	group.Wait()
	assert.Equal(t, []string{"21", "0"}, servertest.Dial(t, srv.Addr()).Do("TIME").Strings())
}

func TestRunningClock(t *testing.T) {
	srv := redigotest.Start(t)
	c := servertest.Dial(t, srv.Addr())
	c.Do("SET", "k", "v", "EX", "3600")
	c.Send("XREAD BLOCK 10 STREAMS s $\n")
	srv.RunClock()
	assert.Equal(t, "*-1\r\n", c.Read().Raw)
	srv.Advance(time.Hour - 10*time.Millisecond)
	assert.Equal(t, ":0\r\n", c.Do("DBSIZE").Raw)
	assert.Equal(t, "*-1\r\n", c.Do("BLPOP", "list", "0.01").Raw, "it still runs")
}

func TestRestartKeepsThePortAndTheData(t *testing.T) {
	writes := []string{
		"SET %s v", "RPUSH %s a b", "SADD %s a", "HSET %s f v", "ZADD %s 1 a", "XGROUP CREATE %s g $ MKSTREAM", "BF.ADD %s a", "CMS.INITBYDIM %s 9 2",
	}
	for _, settings := range []map[string]string{
		{"PORT": "0", "maxmemory-policy": "allkeys-lru"}, {"dir": t.TempDir()}, {"dir": t.TempDir(), "save": "60 1"}, {"dir": t.TempDir(), "appendonly": "yes"},
	} {
		srv := redigotest.StartWith(t, server.Config{Settings: settings})
		addr, dumps := srv.Addr(), map[string]string{}
		c := servertest.Dial(t, addr)
		c.Do("SET", "saved", "v")
		c.Do("SAVE") // a file with older data must not win
		c.Send("SHUTDOWN\n")
		c.ExpectClosed()
		srv.Restart()

		c = servertest.Dial(t, addr)
		assert.EqualValues(t, 1, c.Do("EXPIRE", "saved", "10").Int)
		c.Do("SELECT", "9")
		for i, write := range writes {
			key := strconv.Itoa(i)
			c.Do(strings.Fields(fmt.Sprintf(write, key))...)
			require.EqualValues(t, 1, c.Do("EXPIRE", key, "60").Int, write)
			dumps[key] = c.Do("DUMP", key).Raw
		}
		srv.Stop()
		c.ExpectClosed()
		srv.Advance(10 * time.Second)
		srv.Restart()

		c = servertest.Dial(t, addr)
		assert.Zero(t, c.Do("DBSIZE").Int, settings)
		c.Do("SELECT", "9")
		for key, dump := range dumps {
			assert.Equal(t, dump, c.Do("DUMP", key).Raw, settings)
			assert.EqualValues(t, 50, c.Do("TTL", key).Int, settings)
		}
	}
}

func TestRestartOnATakenPortFailsAndLosesNothing(t *testing.T) {
	inner := new(recordingT)
	srv := redigotest.Start(inner)
	defer inner.finish()
	servertest.Dial(t, srv.Addr()).Do("SET", "k", "v")
	srv.Stop()
	other, err := net.Listen("tcp", srv.Addr())
	require.NoError(t, err)
	srv.Restart()
	require.NoError(t, other.Close())
	srv.Restart()
	require.Len(t, inner.errors, 1)
	assert.Contains(t, inner.errors[0], "in use")
	assert.Equal(t, "v", servertest.Dial(t, srv.Addr()).Do("GET", "k").Text)
}

func TestUnderSynctest(t *testing.T) {
	inner := new(recordingT)
	srv := redigotest.Start(inner)
	defer inner.finish()
	synctest.Test(t, func(t *testing.T) {
		c := servertest.Dial(t, srv.Addr())
		c.Do("SET", "k", "v", "EX", "3601")
		time.Sleep(time.Hour)
		srv.Advance(time.Hour)
		synctest.Wait()
		assert.EqualValues(t, 1, c.Do("TTL", "k").Int)
		srv.RunClock()
		assert.True(t, c.Do("BLPOP", "list", "0.01").Nil)
		srv.Restart()
	})
	require.Len(t, inner.errors, 1)
	assert.Contains(t, inner.errors[0], "start it before synctest.Test")
}

// recordingT keeps the errors that it is given.
type recordingT struct {
	exampleT
	errors []string
}

func (t *recordingT) Errorf(format string, args ...any) {
	t.errors = append(t.errors, fmt.Sprintf(format, args...))
}

func TestMisuseFailsTheTest(t *testing.T) {
	inner := new(recordingT)
	srv := redigotest.Start(inner)
	srv.Advance(-time.Second)
	inner.finish()
	srv.Advance(time.Second)
	srv.Restart()
	require.Len(t, inner.errors, 3)
	assert.Contains(t, inner.errors[2], "has ended")
	assert.Contains(t, inner.errors[0], "only moves forward")
	assert.Contains(t, inner.errors[1], "has stopped")
}

func TestNothingIsSavedByDefault(t *testing.T) {
	dir := t.TempDir()
	t.Run("a server's whole life", func(t *testing.T) {
		redigotest.StartWith(t, server.Config{Settings: map[string]string{"dir": dir}})
	})
	assert.NoFileExists(t, dir+"/dump.rdb")
}

func BenchmarkStart(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		t := new(exampleT)
		redigotest.Start(t)
		t.finish()
	}
}
