package server_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/server"
)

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
