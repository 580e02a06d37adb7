package store

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
)

var classic = Sweep{Sample: 20, Threshold: 25, Budget: 10}

// fill adds keys with deadlines to db: some that have expired at time 1000, some not.
func fill(db *DB, expired, alive int) {
	for i := range expired + alive {
		entry := Entry{Deadline: 1_000_000}
		if i < expired {
			entry.Deadline = 500
		}
		db.Put([]byte(strconv.Itoa(i)), entry)
	}
}

func sweepOnce(s *Store) (rounds []Round) {
	s.Expire(classic, func(r Round) { rounds = append(rounds, r) })
	return rounds
}

func TestThreshold(t *testing.T) {
	for expired, want := range map[int][]Round{5: {{20, 5}}, 6: {{20, 6}, {14, 0}}} {
		now := int64(1)
		s := New(func() int64 { return now })
		fill(s.DB(3), expired, 20-expired)
		now = 1000
		assert.Equal(t, want, sweepOnce(s))
		assert.Equal(t, 20-expired, s.DB(3).Len())
	}
}

func TestBusyDatabaseDoesNotStarveTheNext(t *testing.T) {
	now := int64(1)
	s := New(func() int64 { now++; return now })
	fill(s.DB(0), 1000, 0)
	fill(s.DB(1), 20, 0)
	now = 1000
	assert.Len(t, sweepOnce(s), 10, "the budget ends the cycle")
	sweepOnce(s)
	assert.Zero(t, s.DB(1).Len())
	assert.NotZero(t, s.DB(0).Len())
}

func TestKeptKeysAreHiddenButStay(t *testing.T) {
	now := int64(1)
	s := New(func() int64 { return now })
	db, key := s.DB(0), []byte("k")
	db.PutString(key, []byte("old"), 5)
	now = 10
	s.Tick()
	s.KeepExpired(true)

	_, found := db.Lookup(key)
	assert.False(t, found)
	_, found = db.RandomKey()
	assert.False(t, found)
	assert.False(t, s.HasDeadlines())
	assert.True(t, s.Expire(Sweep{Sample: 20, Budget: 1}, func(Round) {}))
	assert.False(t, s.Evict(Eviction{}, spareNone))
	assert.Equal(t, 1, db.Len())
	assert.Zero(t, s.Expired)

	s.Writing = true
	db.PutString(key, []byte("new"), NoDeadline)
	assert.Equal(t, 1, db.Len())
	assert.EqualValues(t, 1, s.Expired)
}

func TestReplicaExpiresOnlyItsOwnDeadlines(t *testing.T) {
	now := int64(1)
	s := New(func() int64 { return now })
	s.KeepExpired(true)
	put := func(byPrimary bool, key string, deadline int64) {
		s.Freeze(byPrimary)
		s.DB(0).Put([]byte(key), Entry{Deadline: deadline})
		s.Freeze(false)
	}
	fill(s.DB(0), 50, 1)
	put(true, "primary's", 500)
	put(true, "0", 600)
	put(false, "1", NoDeadline)
	s.DB(0).Delete([]byte("2"))
	s.Swap(s.DB(0), s.DB(1))
	now = 1000
	assert.Empty(t, sweepOnce(s), "as in a pause")

	s.ExpireOwn(true)
	sweepOnce(s)
	var left []string
	for key := range s.DB(1).All() {
		left = append(left, string(key))
	}
	assert.ElementsMatch(t, []string{"primary's", "0", "1", "50"}, left)
}
