package store

import (
	"iter"
	"slices"
)

// Snapshots without fork.
//
// Redis forks to get a copy of its data that holds still. We cannot, so we walk
// the live keys a few at a time, and deal with the ones that change meanwhile:
// a key that a write reaches before the walk does is emitted then, just before
// the write sees it. Every key is so emitted once, as it was at the start. Reads
// change nothing, so they emit nothing.
//
// A key can also go without a write having used it: it expires, is evicted or is
// flushed. The snapshot emits it as it goes, and walks on through a keyspace that
// was flushed.
//
// One bit of each record's tag says whether the snapshot has the key. Rather than
// clear it in a million records, a new snapshot flips the value that means yes.
// That value is the keyspace's epoch.

// Emitter takes one key of a snapshot. db is the database in which the key was at
// the start. It must not call the store.
type Emitter func(db int, key []byte, entry Entry)

// snapshot is the state of the one snapshot that a store can have under way.
type snapshot struct {
	emit      Emitter
	watch     Watcher
	unwalked  []DB   // the databases as they were at the start, less those that are done
	cursor    uint32 // in the first of them
	abandoned bool
}

// StartSnapshot begins to pass every key to emit, as it is now, whatever becomes of it.
// The previous snapshot must have been walked to its end.
func (s *Store) StartSnapshot(emit Emitter) {
	s.snapshot = snapshot{emit: emit}
	for _, db := range s.dbs {
		db.epoch ^= epochBit
		db.origin = db.index
		if db.Len() > 0 {
			s.snapshot.unwalked = append(s.snapshot.unwalked, db)
		}
	}
}

// AbandonSnapshot makes the snapshot emit nothing more. It must still be walked to
// its end, because the next one needs every record to have the same epoch.
func (s *Store) AbandonSnapshot() {
	walk := &s.snapshot
	walk.emit, walk.watch = func(int, []byte, Entry) {}, nil
	walk.abandoned = true
	walk.forgetFlushed()
}

// forgetFlushed ends the walk through the keyspaces that no database has any more.
func (s *snapshot) forgetFlushed() {
	if len(s.unwalked) > 0 && s.unwalked[0].flushed {
		s.cursor = 0
	}
	s.unwalked = slices.DeleteFunc(s.unwalked, func(db DB) bool { return db.flushed })
}

// ContinueSnapshot walks over about n keys. It returns false once none are left.
func (s *Store) ContinueSnapshot(n int) bool {
	walk := &s.snapshot
	if len(walk.unwalked) == 0 {
		*walk = snapshot{watch: walk.watch}
		return false
	}
	db := &walk.unwalked[0]
	walk.cursor = db.table.Scan(walk.cursor, n, func(key, value []byte) {
		r := record{value: value}
		db.preserve(key, r)
		if db.flushed { // the value is freed now, and not with the last of them
			db.takeBox(r).release()
		}
	})
	if walk.cursor == 0 {
		if db.flushed {
			walk.reportDropped(db.keyspace)
		}
		*db = DB{}
		walk.unwalked = walk.unwalked[1:]
	}
	return true
}

// preserve emits a key, unless the snapshot has it already.
func (db *DB) preserve(key []byte, r record) {
	if r.tag()&epochBit != db.epoch {
		db.store.snapshot.emit(db.origin, key, db.entry(r))
		r.value[len(r.value)-1] ^= byte(epochBit)
	}
}

// epochOf returns the epoch for the record that replaces old. A read can replace
// one too, to track its recency, and the snapshot must not miss the key for that.
func (db *DB) epochOf(old record) tag {
	if old.exists() {
		return old.tag() & epochBit
	}
	return db.epoch
}

// All yields every key with what it holds, even one that has expired. It has no
// effect on the keys or on a snapshot. The store must not be called meanwhile.
func (db *DB) All() iter.Seq2[[]byte, Entry] {
	return func(yield func([]byte, Entry) bool) {
		for key, value := range db.table.All() {
			db.store.endLoans()
			if !yield(key, db.entry(record{value: value})) {
				return
			}
		}
	}
}
