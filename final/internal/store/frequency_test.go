package store

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// seeded returns a store that makes the same choices in every run, set up for an order.
func seeded(order Order) *Store {
	s := New(func() int64 { return 1 })
	s.rng = rand.New(rand.NewPCG(1, 2))
	s.TrackRecency(order.Tracked())
	s.CountUses(Counting{On: order == LFU, LogFactor: 10, DecayMinutes: 1})
	return s
}

func numberKey(i int) []byte { return []byte(strconv.Itoa(i)) }

func countHeld(db *DB, from, to int) (n int) {
	for i := from; i < to; i++ {
		if db.Holds(numberKey(i)) {
			n++
		}
	}
	return n
}

func TestLFUKeepsHotKeysThroughAScan(t *testing.T) {
	const hot, room, scanned = 200, 1000, 10_000
	for order, want := range map[Order]int{LFU: hot, LRU: 0} {
		s := seeded(order)
		db := s.DB(0)
		for i := range hot + scanned {
			db.PutString(numberKey(i), nil, NoDeadline)
			for uses := 0; i < hot && uses < 20; uses++ {
				db.Lookup(numberKey(i))
			}
			if s.Len() > room {
				require.True(t, s.Evict(Eviction{Order: order}, spareNone))
			}
		}
		assert.Equal(t, want, countHeld(db, 0, hot), "order %d", order)
	}
}

func TestTTLTakesNearDeadlinesFirst(t *testing.T) {
	s := seeded(TTL)
	db, policy := s.DB(3), Eviction{Order: TTL, OnlyExpiring: true}
	db.PutString([]byte("lasting"), nil, NoDeadline)
	for _, i := range s.rng.Perm(1000) {
		db.PutString(numberKey(i), nil, int64(1000+i))
	}
	for range 250 {
		require.True(t, s.Evict(policy, spareNone))
	}
	assert.Less(t, countHeld(db, 0, 250), 60, "random picks would leave about 188")
	assert.Equal(t, 500, countHeld(db, 500, 1000))
	for range 750 {
		require.True(t, s.Evict(policy, spareNone))
	}
	assert.False(t, s.Evict(policy, spareNone))
	assert.True(t, db.Holds([]byte("lasting")))
}

// Reads reshape the records that are not tracked yet, and the snapshot must not notice.
func TestSnapshotSurvivesChangesOfPolicy(t *testing.T) {
	s := seeded(Random)
	db, emitted := s.DB(0), map[string]int{}
	for i := range 1000 {
		db.PutString(numberKey(i), numberKey(i), int64(i%2*1000))
	}
	s.StartSnapshot(func(_ int, key []byte, entry Entry) {
		require.Equal(t, key, entry.Bytes)
		emitted[string(key)]++
	})
	for s.ContinueSnapshot(2) {
		order := Order(s.rng.IntN(4))
		s.TrackRecency(order.Tracked())
		s.CountUses(Counting{On: order == LFU})
		db.Lookup(numberKey(s.rng.IntN(1000)))
		s.Evict(Eviction{Order: order, OnlyExpiring: true}, spareNone)
	}
	require.GreaterOrEqual(t, db.Len(), 500)
	for key := range db.Keys() {
		require.Equal(t, 1, emitted[string(key)], "%s", key)
	}
}
