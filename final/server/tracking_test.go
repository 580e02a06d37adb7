package server_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

const invalidateK = ">2\r\n$10\r\ninvalidate\r\n*1\r\n$1\r\nk\r\n"

// tracker returns a RESP3 client that has turned tracking on.
func tracker(t *testing.T, srv *running, options string) *servertest.Client {
	c := srv.dial()
	c.Do("HELLO", "3")
	expect(t, c, "CLIENT TRACKING ON "+options, "+OK\r\n")
	return c
}

func TestInvalidationFollowsTheReplyWithTheStaleValue(t *testing.T) {
	c := tracker(t, start(t, server.Config{}), "")
	assert.Equal(t, "old", c.Do("EVAL", "redis.call('set','k','old') local v = redis.call('get','k') redis.call('del','k') return v", "0").Text)
	assert.Equal(t, invalidateK, c.Read().Raw)
}

func TestExpiryInvalidatesEvenWithNoLoop(t *testing.T) {
	srv := start(t, server.Config{})
	c := tracker(t, srv, "NOLOOP")
	c.Do("SET", "k", "v", "PX", "10")
	c.Do("GET", "k")
	srv.clock.Advance(time.Second)
	srv.dial().Do("GET", "k")
	assert.Equal(t, invalidateK, c.Read().Raw)
}

func TestTrackingRedirect(t *testing.T) {
	srv := start(t, server.Config{})
	listener, writer := srv.dial(), srv.dial()
	id := listener.Do("CLIENT", "ID").Text
	listener.Do("SUBSCRIBE", "__redis__:invalidate")
	c := tracker(t, srv, "BCAST REDIRECT "+id)

	writer.Do("SET", "k", "1")
	assert.Equal(t, "*3\r\n$7\r\nmessage\r\n$20\r\n__redis__:invalidate\r\n*1\r\n$1\r\nk\r\n", listener.Read().Raw)
	writer.Do("FLUSHALL")
	assert.True(t, listener.Read().Elems[2].Nil, "a flush invalidates every key")

	listener.Do("QUIT")
	listener.ExpectClosed()
	writer.Do("SET", "k", "2")
	assert.Equal(t, []string{"tracking-redir-broken", id}, c.Read().Strings())
}

func TestBroadcastSendsAMessageForEachPrefixAsRedisDoes(t *testing.T) {
	for _, addr := range []string{servertest.NeedPeer(t, "redis-7.0.15").Launch(t).Addr, start(t, server.Config{}).dial().Conn.RemoteAddr().String()} {
		c, writer := servertest.Dial(t, addr), servertest.Dial(t, addr)
		c.Do("HELLO", "3")
		expect(t, c, "CLIENT TRACKING ON BCAST PREFIX c PREFIX b PREFIX a", "+OK\r\n")
		expect(t, c, "CLIENT TRACKING ON BCAST", "+OK\r\n") // adds the empty prefix, although it overlaps
		expect(t, writer, "MSET c1 v a2 v d v a1 v a2 v", "+OK\r\n")
		for _, want := range [][]string{{"a1", "a2", "c1", "d"}, {"a1", "a2"}, {"c1"}} {
			assert.Equal(t, want, c.Read().Elems[1].Strings())
		}
		expect(t, c, "PING", "+PONG\r\n")
	}
}

func TestTrackingTableIsBounded(t *testing.T) {
	srv := startWith(t, "tracking-table-max-keys", "10")
	c := tracker(t, srv, "")
	keys := []string{"MGET"}
	for i := range 50 {
		keys = append(keys, strconv.Itoa(i))
	}
	c.Do(keys...)
	for range 40 {
		assert.Equal(t, servertest.Push, c.Read().Kind, "a key that is given up is invalidated")
	}
	assert.Equal(t, "10", info(t, c, "tracking_total_keys"))
}
