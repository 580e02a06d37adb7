package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/nodetest"
)

func TestOwnMessagesFollowTheWholeReply(t *testing.T) {
	e := nodetest.New(t)
	e.Do("HELLO 3", "CONFIG SET notify-keyspace-events K$m", "SUBSCRIBE __keyspace@0__:k c", "SSUBSCRIBE c")
	const onKey = ">3 $7 message $16 __keyspace@0__:k "
	assert.Equal(t, "*2 _ _ "+onKey+"$7 keymiss", e.Do("MGET k other"))
	e.Do("MULTI", "SET k v", "PUBLISH c m", "SPUBLISH c m")
	assert.Equal(t, "*3 +OK :1 :1 "+onKey+"$3 set >3 $7 message $1 c $1 m >3 $8 smessage $1 c $1 m", e.Do("EXEC"))
}

func TestAMissIsNoChange(t *testing.T) {
	e := nodetest.New(t)
	e.Do("CONFIG SET notify-keyspace-events KEAm", "WATCH k", "GET k", "MULTI")
	assert.Equal(t, "*0", e.Do("EXEC"))
}

func TestExpiryAndEvictionAreAnnounced(t *testing.T) {
	e := nodetest.New(t)
	subscriber := e.Connect()
	e.DoAs(subscriber, "CONFIG SET notify-keyspace-events Exe maxkeys 1 maxmemory-policy allkeys-lru", "PSUBSCRIBE *")
	e.Do("SET a v PXAT 1", "GET a", "SET b v", "SET c v")
	assert.Equal(t, "*4 $8 pmessage $1 * $22 __keyevent@0__:expired $1 a *4 $8 pmessage $1 * $22 __keyevent@0__:evicted $1 b", e.DoAs(subscriber))
}
