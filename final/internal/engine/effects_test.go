package engine_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/nodetest"
)

// consumer records every effect, as text.
type consumer struct{ events, commands []string }

func consume(e *engine.Engine) *consumer {
	c := &consumer{}
	e.Effects.Listen(func(event effect.Event) { c.events = append(c.events, event.Name+" "+string(event.Key)) })
	e.Effects.Attach(func(_ int, name string, args [][]byte) {
		c.commands = append(c.commands, string(bytes.Join(append([][]byte{[]byte(name)}, args...), []byte(" "))))
	})
	return c
}

func TestEveryConsumerGetsEachEffectOnce(t *testing.T) {
	m := nodetest.NewSlow(t)
	consumers := []*consumer{consume(m.Engine), consume(m.Engine)}
	m.Raw("SET a 1 PX 10", "SADD s x", "SADD s x", "SPOP s", "GET a")
	m.Now += 20
	m.Raw("GET a", "CONFIG SET maxkeys 1 maxmemory-policy allkeys-lru", "SET b 1", "SET c 1")
	for _, c := range consumers {
		assert.Equal(t, []string{"set a", "expire a", "sadd s", "spop s", "del s", "expired a", "set b", "set c", "evicted b"}, c.events)
		assert.Equal(t, []string{"set a 1 pxat 1700000000010", "sadd s x", "srem s x", "del a", "set b 1", "set c 1", "del b"}, c.commands)
	}
}

func TestCallsNest(t *testing.T) {
	m := nodetest.NewSlow(t)
	c := consume(m.Engine)
	replies := m.Raw("MULTI", "BLPOP k 0", "EVAL return{redis.call('rpush','k',0),redis.call('llen','k')} 0", "EXEC")
	assert.Equal(t, "+OK\r\n+QUEUED\r\n+QUEUED\r\n*2\r\n*-1\r\n*2\r\n:1\r\n:1\r\n", replies)
	assert.Equal(t, []string{"multi", "rpush k 0", "exec"}, c.commands)
	assert.False(t, m.Session.Blocked())
}

func TestWaitersForAnotherTypeCostAWriteNothing(t *testing.T) {
	m := nodetest.NewSlow(t)
	asked := 0
	m.HungUp = func(*engine.Session) bool {
		asked++
		return false
	}
	var waiters []*engine.Session
	for i, request := range []string{"BLPOP k 0", "BLPOP k 0", "BZPOPMIN k 0"} {
		waiters = append(waiters, m.Connect())
		require.Empty(t, m.DoAs(waiters[i], request))
	}
	m.Raw("INCR k", "INCR k", "DEL k", "SADD k x", "DEL k")
	assert.Zero(t, asked, "each question is a system call")

	m.Raw("ZADD k 1 x")
	assert.Equal(t, 1, asked)
	assert.Equal(t, "true true false", fmt.Sprint(waiters[0].Blocked(), waiters[1].Blocked(), waiters[2].Blocked()))
}
