package main

import (
	"bufio"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// cacheClient talks to a server that has room for two keys.
type cacheClient struct {
	t      *testing.T
	server *process
	conn   net.Conn
	in     *bufio.Reader
}

func startTwoKeyCache(t *testing.T, flags ...string) cacheClient {
	t.Helper()
	p := redigo(t, append(flags, "--maxkeys=2")...)
	conn := dial(t, p.addr())
	return cacheClient{t, p, conn, bufio.NewReader(conn)}
}

// do sends an inline command, and checks how its reply starts. It reads past the
// contents of a bulk string, but not of an array.
func (c cacheClient) do(command, want string) {
	c.t.Helper()
	c.t.Logf("> %s", command)
	fmt.Fprint(c.conn, command+"\r\n")
	got, err := c.in.ReadString('\n')
	require.NoError(c.t, err, "no reply: the server has crashed, or is stuck in a loop. Its log begins:\n%.1000s", c.server.log())
	require.True(c.t, strings.HasPrefix(got, want), "got %q, want %q", got, want)
	if got[0] == '$' && got != "$-1\r\n" {
		_, err = c.in.ReadString('\n')
		require.NoError(c.t, err)
	}
}

func TestEvictionFlagsAreChecked(t *testing.T) {
	for _, flag := range []string{"maxkeys=-1", "maxmemory-policy=lru"} {
		p := redigo(t, "--"+flag)
		name, _, _ := strings.Cut(flag, "=")
		p.await(name + " must")
		assert.Equal(t, 1, p.exitCode())
	}
}

func TestEvictionIsOffByDefault(t *testing.T) {
	c := startTwoKeyCache(t)
	c.do("SET a 1", "+OK")
	c.do("SADD b x", ":1")
	for _, command := range []string{
		"SET c 1", "SADD c x", "ZADD c 1 x", "ZINCRBY c 1 x", "GEOADD c 1 1 x", "BF.ADD c x", "BF.MADD c x",
		"BF.RESERVE c 0.01 10", "CMS.INITBYDIM c 10 2", "CMS.INITBYPROB c 0.1 0.1",
	} {
		c.do(command, "-OOM ")
	}
	c.do("SET a 2", "+OK")
	c.do("SADD b y", ":1")
	c.do("DEL a", ":1")
	c.do("SET c 1", "+OK")
	c.do("DBSIZE", ":2")
}

func TestEvictionTakesTheLeastRecentlyUsedKey(t *testing.T) {
	for use, reply := range map[string]string{"GET a": "$1", "SET a 2": "+OK", "EXPIRE a 100": ":1"} {
		t.Run(use, func(t *testing.T) {
			c := startTwoKeyCache(t, "--maxmemory-policy=allkeys-lru")
			c.do("SET a 1", "+OK")
			c.do("SET b 1", "+OK")
			c.do(use, reply)
			c.do("SET c 1 NOPE", "-ERR syntax error")
			c.do("EXISTS a b", ":2")
			c.do("SET c 1", "+OK")
			c.do("EXISTS b", ":0")
			c.do("EXISTS a c", ":2")
		})
	}
}

func TestEvictionIgnoresLooking(t *testing.T) {
	for look, reply := range map[string]string{"EXISTS a": ":1", "TYPE a": "+string", "TTL a": ":-1", "PTTL a": ":-1"} {
		t.Run(look, func(t *testing.T) {
			c := startTwoKeyCache(t, "--maxmemory-policy=allkeys-lru")
			c.do("SET a 1", "+OK")
			c.do("SET b 1", "+OK")
			c.do(look, reply)
			c.do("SET c 1", "+OK")
			c.do("EXISTS a", ":0")
		})
	}
}

func TestEvictionIgnoresActiveExpiry(t *testing.T) {
	c := startTwoKeyCache(t, "--maxmemory-policy=allkeys-lru", "--trace")
	c.do("SET a 1 EX 1000", "+OK")
	c.do("SET b marker", "+OK")
	c.server.await(`(?s)command [^\n]*marker.*expiry round`)
	c.do("SET c 1", "+OK")
	c.do("EXISTS a", ":0")
}

func TestEvictionSparesKeysWithoutADeadline(t *testing.T) {
	c := startTwoKeyCache(t, "--maxmemory-policy=volatile-lru")
	c.do("SET a 1", "+OK")
	c.do("SET b 1 EX 1000", "+OK")
	c.do("SET c 1 EX 1000", "+OK")
	c.do("EXISTS a c", ":2")
	c.do("PERSIST c", ":1")
	c.do("SET d 1 EX 1000", "-OOM ")
	c.do("EXPIRE a 1000", ":1")
	c.do("SET d 1", "+OK")
	c.do("EXISTS a", ":0")
	c.do("EXISTS c d", ":2")
}
