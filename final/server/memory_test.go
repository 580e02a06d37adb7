package server_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// repeat sends a command n times in one pipeline, with each number for its %d.
func repeat(t *testing.T, c *servertest.Client, n int, format string) {
	t.Helper()
	var pipeline strings.Builder
	for i := range n {
		fmt.Fprintf(&pipeline, format+"\n", i)
	}
	c.Send(pipeline.String())
	for range n {
		if reply := c.Read(); reply.Kind == servertest.Error {
			require.Fail(t, reply.Text)
		}
	}
}

func infoNumber(t *testing.T, c *servertest.Client, name string) int64 {
	t.Helper()
	n, err := strconv.ParseInt(info(t, c, name), 10, 64)
	require.NoError(t, err)
	return n
}

func TestMemoryIsAccounted(t *testing.T) {
	c := start(t, server.Config{}).dial()
	empty := infoNumber(t, c, "used_memory")
	c.Do("SET", "string", megabyte)
	repeat(t, c, 5000, "SADD set member-%d")
	usage := func(key string) int64 { return c.Do("MEMORY", "USAGE", key, "SAMPLES", "0").Int }
	assert.InDelta(t, len(megabyte), usage("string"), 100)
	assert.Greater(t, usage("set"), int64(5000*len("member-1234")))
	assert.InDelta(t, empty+usage("string")+usage("set"), infoNumber(t, c, "used_memory"), 200)
	c.Do("DEL", "string", "set")
	assert.Equal(t, empty, infoNumber(t, c, "used_memory"))
	expect(t, c, "MEMORY USAGE set", "$-1\r\n")
}

func TestTransactionIsRefusedAsAWhole(t *testing.T) {
	c := startWith(t, "maxkeys", "2").dial()
	c.Do("SET", "a", "1")
	c.Send("MULTI\nSET b 1\nSET c 1\nEXEC\n")
	assert.Equal(t, []string{"OK", "QUEUED", "QUEUED"}, []string{c.Read().Text, c.Read().Text, c.Read().Text})
	assert.Contains(t, c.Read().Text, "OOM")
	expect(t, c, "CONFIG SET maxmemory 1", "+OK\r\n")
	c.Do("MULTI")
	assert.Contains(t, c.Do("SET", "/index", "HTTP/1.1").Text, "OOM", "which is no HTTP request")
	assert.Contains(t, c.Do("EXEC").Text, "EXECABORT")
}

func TestLoweredLimitIsReachedInTheBackground(t *testing.T) {
	c := startWith(t, "maxmemory-policy", "allkeys-lru").dial()
	repeat(t, c, 10_000, "SET %d v")
	c.Do("WATCH", "0")
	expect(t, c, "CONFIG SET maxkeys 2", "+OK\r\n")
	awaitInfo(t, c, "evicted_keys", "9998")
	expect(t, c, "EXISTS 9998 9999", ":2\r\n")
	c.Do("MULTI")
	expect(t, c, "EXEC", "*-1\r\n")
}

func TestObjectEncoding(t *testing.T) {
	c := start(t, server.Config{}).dial()
	large := strings.Repeat("x", 40_000)
	for write, want := range map[string][2]string{
		"SET k":    {"embstr", "raw"},
		"SADD k":   {"listpack", "hashtable"},
		"HSET k f": {"listpack", "hashtable"},
		"ZADD k 1": {"listpack", "skiplist"},
		"RPUSH k":  {"listpack", "quicklist"},
		"BF.ADD k": {"raw", "raw"},
	} {
		for i, value := range []string{"1", large} {
			c.Do(append(strings.Fields(write), value)...)
			assert.Equal(t, want[i], c.Do("OBJECT", "ENCODING", "k").Text, write)
		}
		expect(t, c, "OBJECT REFCOUNT k", ":1\r\n")
		c.Do("DEL", "k")
	}
	expect(t, c, "OBJECT ENCODING k", "$-1\r\n")
	assert.Len(t, c.Do("OBJECT", "HELP").Elems, 11)
}

func TestObjectReportsOnlyWhatWasMeasured(t *testing.T) {
	srv := start(t, server.Config{})
	c := srv.dial()
	c.Do("SET", "k", "1")
	assert.Contains(t, c.Do("OBJECT", "IDLETIME", "k").Raw, "idle time not tracked")
	assert.Contains(t, c.Do("OBJECT", "FREQ", "k").Raw, "frequency not tracked")

	expect(t, c, "CONFIG SET maxmemory-policy allkeys-lfu lfu-log-factor 0 lfu-decay-time 2", "+OK\r\n")
	assert.Contains(t, c.Do("OBJECT", "IDLETIME", "k").Raw, "idle time not known")
	expect(t, c, "OBJECT FREQ k", ":0\r\n")
	for i, use := range []string{"GET k", "GET k", "SET k 2", "INCR k", "APPEND k 0", "SET k 3"} {
		c.Do(strings.Fields(use)...)
		expect(t, c, "OBJECT FREQ k", ":"+strconv.Itoa(5+i)+"\r\n")
	}
	srv.clock.Advance(6 * time.Minute)
	expect(t, c, "OBJECT FREQ k", ":7\r\n")
	expect(t, c, "OBJECT IDLETIME k", ":360\r\n")
	c.Do("RENAME", "k", "new")
	expect(t, c, "OBJECT FREQ new", ":8\r\n")

	c.Do("CONFIG", "SET", "maxmemory-policy", "noeviction")
	c.Do("GET", "new")
	c.Do("CONFIG", "SET", "maxmemory-policy", "allkeys-lru")
	assert.Contains(t, c.Do("OBJECT", "IDLETIME", "new").Raw, "idle time not known")
}
