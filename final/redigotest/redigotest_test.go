package redigotest_test

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"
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
	require.Len(t, inner.errors, 2)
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
