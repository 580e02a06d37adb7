package server_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

const (
	diskFull   = "-MISCONF Errors writing to the AOF file: no space left on device\r\n"
	diskBroken = "-MISCONF Errors writing to the AOF file: input/output error\r\n"
)

func TestLogOnAFullDisk(t *testing.T) {
	for _, policy := range []string{"always", "everysec", "no"} {
		t.Run(policy, func(t *testing.T) {
			s := startOnDisk(t, policy)
			c := s.dial()
			expect(t, c, "SET old 1", "+OK\r\n")
			before := readLog(t, s.dir)
			s.first.full.Store(true)
			c.Send(requests("PING", "INCR n", "GET n"))
			for _, want := range []string{"+PONG\r\n", diskFull, diskFull} {
				assert.Equal(t, want, c.Read().Raw)
			}
			assert.Equal(t, before, readLog(t, s.dir), "half a batch is taken back")
			expect(t, c, "SET refused 1", diskFull)
			expect(t, c, "GET old", "$1\r\n1\r\n")
			if policy == "always" {
				expect(t, c, "GET n", diskFull)
				expect(t, c, "KEYS *", diskFull)
			}

			s.first.full.Store(false)
			s.awaitRecovery(c)
			expect(t, c, "INCR n", ":2\r\n")
			expect(t, s.crashCopy(), "MGET old n refused", "*3\r\n$1\r\n1\r\n$1\r\n2\r\n$-1\r\n")
		})
	}
}

func TestLogSyncFailsUnderAlways(t *testing.T) {
	s := startOnDisk(t, "always")
	c, waiter, late := s.dial(), s.block("BLPOP queue 0\r\n"), s.dial()
	expect(t, late, "MULTI", "+OK\r\n")
	expect(t, late, "SET late 1", "+QUEUED\r\n")
	s.first.failSync.Store(true)
	expect(t, c, "RPUSH queue a b", diskBroken)
	assert.Equal(t, diskBroken, waiter.Read().Raw)
	assert.Contains(t, late.Do("EXEC").Raw, "-EXECABORT")
	expect(t, c, "LLEN queue", diskBroken)

	s.first.failSync.Store(false)
	s.awaitRecovery(c)
	expect(t, c, "RPUSH queue c", ":2\r\n")
	assert.EqualValues(t, len(readLog(t, s.dir)), s.first.synced.Load())
	assert.Equal(t, []string{"b", "c"}, s.crashCopy().Do("LRANGE", "queue", "0", "-1").Strings())
}

// A later sync that succeeds says nothing of the pages that the kernel dropped.
func TestLogIsRewrittenAfterABackgroundSyncFails(t *testing.T) {
	for _, trigger := range []string{"a second passes", "the policy becomes always"} {
		t.Run(trigger, func(t *testing.T) {
			s := startOnDisk(t, "everysec")
			c := s.dial()
			expect(t, c, "INCR n", ":1\r\n")
			eventually(t, "it is synced", func() bool { return s.first.synced.Load() == int64(len(readLog(t, s.dir))) })
			s.first.failSyncNumber.Store(s.first.syncs.Load() + 1)
			expect(t, c, "INCR n", ":2\r\n")
			if trigger == "a second passes" {
				s.clock.Advance(time.Second)
				awaitInfo(t, c, "aof_last_write_status", "err")
				expect(t, c, "GET n", "$1\r\n2\r\n")
			} else {
				expect(t, c, "CONFIG SET appendfsync always", "+OK\r\n")
				expect(t, c, "SET other 1", diskBroken)
				expect(t, c, "GET n", diskBroken)
			}
			expect(t, c, "INCR n", diskBroken)

			s.awaitRecovery(c)
			assert.Equal(t, "1", info(t, c, "aof_rewrites"))
			expect(t, c, "INCR n", ":3\r\n")
			expect(t, s.crashCopy(), "GET n", "$1\r\n3\r\n")
		})
	}
}

func TestLogFailureClosesAConnectionWhoseStateIsUnclear(t *testing.T) {
	for _, pipeline := range [][]string{
		{"SET k v", "SELECT 1"},
		{"SET k v", "MULTI"},
		{"SET k v", "HELLO 3"},
		{"SET k v", "SUBSCRIBE news"},
		{"MULTI", "SELECT 1", "SET k v", "EXEC"},
	} {
		s := startOnDisk(t, "always")
		s.first.full.Store(true)
		c, last := s.dial(), ""
		c.Send(requests(pipeline...))
		for range pipeline {
			last = c.Read().Raw
		}
		assert.Equal(t, diskFull, last, pipeline)
		c.ExpectClosed()
		s.first.full.Store(false)
	}
}

func TestFailedRewriteIsReportedUntilOneSucceeds(t *testing.T) {
	s := startOnDisk(t, "always")
	c := s.dial()
	for _, status := range []string{"err", "ok"} {
		s.second.full.Store(status == "err")
		rewriteLog(t, c)
		assert.Equal(t, status, info(t, c, "aof_last_bgrewrite_status"))
		assert.Len(t, filesIn(t, s.dir), 1)
		expect(t, c, "SET k v", "+OK\r\n")
	}
}
