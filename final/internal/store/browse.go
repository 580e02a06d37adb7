package store

import (
	"iter"
	"math"

	"example.com/redigo/internal/hashtable"
)

// PrefetchBatch is how many keys are prefetched together.
const PrefetchBatch = hashtable.PrefetchBatch

// GainsFromPrefetch reports whether it is worth finding out which keys come next.
func (db *DB) GainsFromPrefetch() bool {
	return db.table.GainsFromPrefetch()
}

// Prefetch makes the coming lookups of keys faster. With a step of 2, every other one is a value.
func (db *DB) Prefetch(keys [][]byte, step int) {
	db.table.Prefetch(keys, step)
}

// Holds reports whether key has a record, expired or not. Unlike a lookup, it has
// no effects, so it is safe in the middle of a change.
func (db *DB) Holds(key []byte) bool {
	ref, _ := db.table.Find(key)
	return ref != hashtable.None
}

// Keys yields the live keys. They are valid until the database is next called.
func (db *DB) Keys() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for key, value := range db.table.All() {
			if !db.isExpired(record{value: value}) && !yield(db.store.lend(key)) {
				return
			}
		}
	}
}

// Scan visits about n live keys from cursor on, and returns the next cursor. The
// keys are valid until the database is next called.
func (db *DB) Scan(cursor uint64, n int, visit func(key []byte, kind Kind)) uint64 {
	if cursor > math.MaxUint32 {
		return 0
	}
	return uint64(db.table.Scan(uint32(cursor), n, func(key, value []byte) {
		if r := (record{value: value}); !db.isExpired(r) {
			visit(db.store.lend(key), r.kind())
		}
	}))
}

// RandomKey returns a live key, each equally likely, if there is any.
func (db *DB) RandomKey() ([]byte, bool) {
	const maxTriesWhileKeeping = 100
	for tries := 0; db.Len() > 0; tries++ {
		if db.store.keeping && tries == maxTriesWhileKeeping {
			return db.firstKey()
		}
		key, r := db.at(db.table.Random())
		if !db.isExpired(r) {
			return db.store.lend(key), true
		}
		db.deleteExpired(r)
	}
	return nil, false
}

// firstKey finds a live key among many that have expired and must be kept.
func (db *DB) firstKey() ([]byte, bool) {
	for key := range db.Keys() {
		return key, true
	}
	return nil, false
}

// at returns the key and the record at ref.
func (db *DB) at(ref hashtable.Ref) ([]byte, record) {
	key, value := db.table.Record(ref)
	return key, record{ref, value}
}
