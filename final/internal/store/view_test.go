package store

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func openHash(db *DB, key string) Hash {
	object, _ := db.Open([]byte(key), KindHash, true)
	return object.(Hash)
}

// Each round is a command that opens two hashes, and then changes and saves both.
func TestViewsAgainstModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := New(func() int64 { return 1 })
	db, deadlines := s.DB(0), map[string]int64{}
	model := map[string]map[string]string{"a": {}, "b": {}, "c": {}, "d": {}}
	s.Writing = true
	for range 5000 {
		s.TrackRecency(rng.IntN(20) > 0)
		first := rng.IntN(3)
		keys := []string{"abcd"[first : first+1], "abcd"[first+1 : first+2]}
		hashes := []Hash{openHash(db, keys[0]), openHash(db, keys[1])}
		for _, i := range rng.Perm(2) {
			key, h, got := keys[i], hashes[i], map[string]string{}
			for field, value := range h.All() {
				got[string(field)] = string(value)
			}
			require.Equal(t, model[key], got)
			for range 2 {
				field := strconv.Itoa(rng.IntN(4))
				if rng.IntN(2) == 0 {
					delete(model[key], field)
					h.Remove([]byte(field))
				} else {
					model[key][field] = strings.Repeat(key, rng.IntN(1<<rng.IntN(18)))
					h.Put([]byte(field), []byte(model[key][field]))
				}
				db.Save([]byte(key), h)
				if h.Len() == 0 {
					delete(deadlines, key)
				}
			}
		}
		s.CloseViews()
		entry, found := db.Peek([]byte(keys[1]))
		require.Equal(t, deadlines[keys[1]], entry.Deadline)
		if found {
			deadlines[keys[1]] = rng.Int64N(3) * 1000
			db.SetDeadline([]byte(keys[1]), deadlines[keys[1]])
		}
	}
}

func TestViewAllocatesNothing(t *testing.T) {
	s := New(func() int64 { return 1 })
	s.Writing = true
	db, key := s.DB(0), []byte("key")
	write := func(field, value []byte) {
		object, _ := db.Open(key, KindHash, true)
		object.(Hash).Put(field, value)
		db.Save(key, object)
		s.CloseViews()
	}
	value := make([]byte, 50)
	for i := range 100 {
		write([]byte(strconv.Itoa(i)), value)
	}
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		write(key, value[:1])
		write(key, value[:9])
	}))
}

func TestViewOutlivesTheMoveOfItsRecord(t *testing.T) {
	for name, move := range map[string]func(*Store){
		"an expiry":   func(s *Store) { s.now = 3 },
		"a first use": func(s *Store) { s.TrackRecency(true) },
	} {
		s := New(func() int64 { return 1 })
		db := s.DB(0)
		put := func(key string, deadline int64) {
			h := emptyHash().(Hash)
			h.Put([]byte("name"), []byte(key))
			db.Put([]byte(key), EntryOf(h, deadline))
		}
		put("a", 2)
		put("b", 9)
		b := openHash(db, "b")
		move(s)
		openHash(db, "a") // b's record moves into the place of a's
		put("c", 9)       // and this takes the place that it had
		value, _ := b.Get([]byte("name"))
		assert.Equal(t, "b", string(value), name)
	}
}
