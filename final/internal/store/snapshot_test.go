package store_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/store"
)

func storeWith(now int64, tracking bool, keys ...string) *store.Store {
	s := store.New(func() int64 { return now })
	s.TrackRecency(tracking)
	for _, key := range keys {
		s.DB(1).PutString([]byte(key), []byte("value"), store.NoDeadline)
	}
	return s
}

// snapshotKeys returns what a snapshot emits if meanwhile runs before its walk.
func snapshotKeys(s *store.Store, meanwhile func()) (keys []string) {
	s.StartSnapshot(func(db int, key []byte, _ store.Entry) { keys = append(keys, fmt.Sprintf("%d/%s", db, key)) })
	meanwhile()
	for s.ContinueSnapshot(1) {
		continue
	}
	return keys
}

func spareNone([]byte) bool { return false }

func TestSnapshotKeepsWhatGoesUnwritten(t *testing.T) {
	for name, lose := range map[string]func(*store.Store){
		"flush": func(s *store.Store) { s.DB(1).Flush() },
		"evict": func(s *store.Store) { s.Evict(store.Eviction{}, spareNone) },
		"adopt": func(s *store.Store) { s.Adopt(storeWith(1, false, "new")) },
	} {
		s := storeWith(1, false, "a")
		assert.Equal(t, []string{"1/a"}, snapshotKeys(s, func() { lose(s) }), name)
	}
}

func TestAdoptIsOneChange(t *testing.T) {
	s, fresh := storeWith(1, false, "old"), storeWith(1, false, "new")
	snapshotKeys(s, func() {}) // the two stores' epochs now differ
	var holdsNew []bool
	s.OnReplace = func(db *store.DB) {
		if db.Index() == 1 {
			holdsNew = append(holdsNew, db.Holds([]byte("new")))
		}
	}
	changes := s.Changes
	s.Adopt(fresh)
	assert.Equal(t, []bool{false, true}, holdsNew)
	assert.Equal(t, changes+1, s.Changes)
	assert.Zero(t, fresh.Len())
	assert.Equal(t, []string{"1/new"}, snapshotKeys(s, func() {}))
}

func TestAdoptedKeysAreOlderThanLaterOnes(t *testing.T) {
	for _, tracking := range []bool{false, true} {
		s := storeWith(1, true)
		s.Adopt(storeWith(1, tracking, "a", "b", "c"))
		s.DB(0).PutString([]byte("later"), nil, store.NoDeadline)
		for range 3 {
			require.True(t, s.Evict(store.Eviction{Order: store.LRU}, spareNone))
		}
		assert.True(t, s.DB(0).Holds([]byte("later")))
	}
}
