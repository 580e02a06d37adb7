// Package store holds the keys, their values and their deadlines.
package store

import (
	"math/rand/v2"

	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/loan"
)

// Databases is the number of separate keyspaces, as in Redis.
const Databases = 16

// Change says what has happened to a key.
type Change uint8

// A command causes the first four changes, and the store itself the other two.
const (
	KeyWritten Change = iota
	KeyCreated        // written, and it did not exist before
	KeyEmptied        // deleted, because its last element was removed
	KeyDeleted
	KeyExpired
	KeyEvicted
)

// Store is all the data. The event loop owns it, so it needs no lock.
type Store struct {
	// Changes counts the changes that commands made. The others count the keys
	// that died of age, and those that were given up for room.
	Changes, Expired, Evicted int64
	// SketchWrites counts the times that a sketch was stored, new or changed.
	SketchWrites int64
	// OnChange is called for each change to a key. It must not call the store.
	OnChange func(db *DB, key []byte, change Change)
	// OnReplace is called before and after a database is flushed or swapped. It
	// must call only Holds: a lookup can report an expiry, which would reach the log
	// under the database's new number, but ahead of the swap.
	OnReplace func(db *DB)
	// Writing must be set while a command runs that may change the data. A snapshot
	// is then given each key before the command is.
	Writing bool

	dbs        [Databases]DB
	usedDBs    int // the databases from this one on are as new
	clock      func() int64
	now        int64
	nextSweep  int // the database at which active expiry goes on
	frozen     bool
	keeping    bool // see KeepExpired
	pinned     bool // see Pin
	expiresOwn bool // see ExpireOwn

	offered  []*blob.Blob // see Offer
	loans    loan.Ledger  // see lend
	detached []byte       // see detach
	views    views        // see view.go

	tracking     bool     // see recency.go
	trackedSince stamp    // a key with an earlier stamp may have been used unnoticed
	born         int64    // the time from which stamps count
	lastUse      stamp    // the greatest so far
	counting     Counting // see frequency.go
	opened       stamp    // of the latest lookup by a command that may write
	rng          *rand.Rand

	snapshot snapshot
}

// New returns an empty store. The clock gives the time in Unix milliseconds.
func New(clock func() int64) *Store {
	s := &Store{clock: clock, now: clock()}
	s.born = s.now
	s.rng = rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64()))
	s.OnChange = func(*DB, []byte, Change) {}
	s.OnReplace = func(*DB) {}
	for i := range s.dbs {
		s.dbs[i] = DB{store: s, index: i, keyspace: newKeyspace()}
	}
	return s
}

// Tick reads the clock. For the store, time stands still between ticks, so a
// command sees one instant however long it runs.
func (s *Store) Tick() {
	if !s.pinned {
		s.now = s.clock()
	}
}

// Pin says whether Tick leaves the time as it is. A long script needs that, since
// other clients are answered while it runs.
func (s *Store) Pin(on bool) {
	s.pinned = on
}

// Now returns the time of the last Tick.
func (s *Store) Now() int64 {
	return s.now
}

// Clock returns the time at this moment, without a Tick.
func (s *Store) Clock() int64 {
	return s.clock()
}

// Freeze says whether keys outlive their deadlines. They must while a log is
// replayed, because each was alive for the commands that come before its DEL.
func (s *Store) Freeze(on bool) {
	s.frozen = on
}

// KeepExpired says whether the store must delete nothing of its own accord. An
// expired key is then hidden but stays stored, and no key is evicted. Only a
// command that is Writing still deletes the expired keys that it meets.
func (s *Store) KeepExpired(on bool) {
	s.keeping = on
	for i := 0; i < Databases && !on; i++ {
		s.dbs[i].own = nil
	}
}

// KeepsExpired reports what KeepExpired last said: true on a replica, and during a pause.
func (s *Store) KeepsExpired() bool {
	return s.keeping
}

// Passed reports whether a key with this deadline has expired.
func (s *Store) Passed(deadline int64) bool {
	return s.now > deadline && (!s.frozen || deadline <= 0)
}

// DB returns database i, from 0 to Databases-1.
func (s *Store) DB(i int) *DB {
	return &s.dbs[i]
}

// Swap exchanges the contents of two databases.
func (s *Store) Swap(a, b *DB) {
	if a == b {
		return
	}
	s.replace(func() { a.keyspace, b.keyspace = b.keyspace, a.keyspace }, a, b)
}

// Adopt gives every database the contents that it has in fresh, as one change, and
// leaves fresh empty. It copies no key. fresh must have no snapshot under way. One
// that s has treats the old contents as flushed.
func (s *Store) Adopt(fresh *Store) {
	var all []*DB
	for i := range s.dbs {
		all = append(all, &s.dbs[i])
	}
	s.replace(func() {
		for i, db := range all {
			db.keyspace = fresh.dbs[i].keyspace
			fresh.dbs[i].keyspace = newKeyspace()
		}
		s.adoptStamps(fresh)
	}, all...)
}

// replace makes a change that gives whole databases other contents.
func (s *Store) replace(change func(), dbs ...*DB) {
	old := make([]*keyspace, 0, Databases)
	for _, db := range dbs {
		s.OnReplace(db)
		old = append(old, db.keyspace)
	}
	change()
	s.usedDBs = Databases
	for s.usedDBs > 0 && s.dbs[s.usedDBs-1].size() == emptySize {
		s.usedDBs--
	}
	for _, k := range old {
		s.noteIfFlushed(k)
	}
	s.Changes++
	for _, db := range dbs {
		s.OnReplace(db)
	}
}
