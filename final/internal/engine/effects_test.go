package engine

import (
	"bytes"
	"fmt"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/effect"
)

// consumer records every effect, as text.
type consumer struct{ events, commands []string }

func consume(e *Engine) *consumer {
	c := &consumer{}
	e.effects.Listen(func(event effect.Event) { c.events = append(c.events, event.Name+" "+string(event.Key)) })
	e.effects.Attach(func(_ int, name string, args [][]byte) {
		c.commands = append(c.commands, string(bytes.Join(append([][]byte{[]byte(name)}, args...), []byte(" "))))
	})
	return c
}

func TestEveryConsumerGetsEachEffectOnce(t *testing.T) {
	m := newSlowMachine()
	consumers := []*consumer{consume(m.Engine), consume(m.Engine)}
	m.batch("SET a 1 PX 10", "SADD s x", "SADD s x", "SPOP s", "GET a")
	m.now += 20
	m.batch("GET a", "CONFIG SET maxkeys 1 maxmemory-policy allkeys-lru", "SET b 1", "SET c 1")
	for _, c := range consumers {
		assert.Equal(t, []string{"set a", "expire a", "sadd s", "spop s", "del s", "expired a", "set b", "set c", "evicted b"}, c.events)
		assert.Equal(t, []string{"set a 1 pxat 1000010", "sadd s x", "srem s x", "del a", "set b 1", "set c 1", "del b"}, c.commands)
	}
}

func TestCallsNest(t *testing.T) {
	m := newSlowMachine()
	c := consume(m.Engine)
	replies := m.batch("MULTI", "BLPOP k 0", "EVAL return{redis.call('rpush','k',0),redis.call('llen','k')} 0", "EXEC")
	assert.Equal(t, "+OK\r\n+QUEUED\r\n+QUEUED\r\n*2\r\n*-1\r\n*2\r\n:1\r\n:1\r\n", replies)
	assert.Equal(t, []string{"multi", "rpush k 0", "exec"}, c.commands)
	assert.False(t, m.session.Blocked())
}

func TestWaitersForAnotherTypeCostAWriteNothing(t *testing.T) {
	m := newSlowMachine()
	asked := 0
	m.HungUp = func(*Session) bool {
		asked++
		return false
	}
	var waiters []*Session
	for i, request := range []string{"BLPOP k 0", "BLPOP k 0", "BZPOPMIN k 0"} {
		waiters = append(waiters, m.Open(i+1, m.session.Peer.AddrPort, netip.AddrPort{}))
		require.Empty(t, batch(m.Engine, waiters[i], request))
	}
	m.batch("INCR k", "INCR k", "DEL k", "SADD k x", "DEL k")
	assert.Zero(t, asked, "each question is a system call")

	m.batch("ZADD k 1 x")
	assert.Equal(t, 1, asked)
	assert.Equal(t, "true true false", fmt.Sprint(waiters[0].Blocked(), waiters[1].Blocked(), waiters[2].Blocked()))
}
