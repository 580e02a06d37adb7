package store

import (
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/hashtable"
	"example.com/redigo/internal/loan"
	"example.com/redigo/internal/zset"
)

// DB is one numbered database. No key or entry that is passed to it may share
// bytes with one that it returned, because records move.
type DB struct {
	store *Store
	index int
	*keyspace
}

// keyspace is the contents of a database.
type keyspace struct {
	table   *hashtable.Table
	boxes   boxes
	recency [2]recencyList // without and with a deadline
	own     *zset.Set      // keys by deadline, or nil: see own.go
	epoch   tag            // see snapshot.go
	origin  int            // its database when the latest snapshot started
	flushed bool           // no database has it, but a snapshot may
}

func newKeyspace() *keyspace {
	k := &keyspace{table: hashtable.New()}
	k.table.OnMove = k.moved
	return k
}

// size returns the bytes that the keys and values take, with their indexes.
func (k *keyspace) size() int {
	return k.table.Size() + k.boxes.bytes
}

// Index returns the database's number.
func (db *DB) Index() int {
	return db.index
}

// Len returns the number of keys held, with the expired ones not yet found.
func (db *DB) Len() int {
	return db.table.Len()
}

// Expiring returns the number of keys that have a deadline.
func (db *DB) Expiring() int {
	return db.count(expiringGroups)
}

// find returns key's record, if it has one. Every access to a key goes through
// here, so this is where an expired key is found and removed.
func (db *DB) find(key []byte) record {
	if db.store.views.attached() && (db.store.Writing || loan.Checking) {
		db.store.views.detach()
	}
	db.store.endLoans()
	ref, value := db.table.Find(key)
	r := record{ref, value}
	if r.tag()&expires != 0 && db.isExpired(r) { // the first test saves a call
		db.deleteExpired(r)
		return record{}
	}
	if r.tag()&epochBit != db.epoch && r.exists() && db.store.Writing {
		db.preserve(key, r)
	}
	return r
}

// use is find for a command that uses the key's value.
func (db *DB) use(key []byte) record {
	return db.used(db.find(key))
}

// used notes a use of a record, if it exists. It returns the record, which may have moved.
func (db *DB) used(r record) record {
	if db.store.tracking && r.exists() {
		return db.touch(r)
	}
	return r
}

func (db *DB) isExpired(r record) bool {
	return r.tag()&expires != 0 && db.store.Passed(r.deadline())
}

// deleteExpired removes an expired key, unless it must be kept: see KeepExpired.
func (db *DB) deleteExpired(r record) {
	if db.store.keeping && !db.store.Writing {
		return
	}
	db.store.Expired++
	db.drop(r, KeyExpired)
}

// drop removes a key of the store's own accord.
func (db *DB) drop(r record, why Change) {
	key, _ := db.table.Record(r.ref)
	db.preserve(key, r)
	db.store.OnChange(db, key, why)
	db.remove(r)
}

func (db *DB) remove(r record) {
	db.store.views.detach()
	if db.own != nil {
		key, _ := db.table.Record(r.ref)
		db.disown(key)
	}
	db.takeBox(r).release()
	db.unlink(r)
	db.table.Remove(r.ref)
}

// Lookup returns what key holds, or the zero Entry and false.
func (db *DB) Lookup(key []byte) (Entry, bool) {
	r := db.use(key)
	return db.entry(r), r.exists()
}

// Peek is Lookup, but does not count as a use of the key.
func (db *DB) Peek(key []byte) (Entry, bool) {
	r := db.find(key)
	return db.entry(r), r.exists()
}

func (db *DB) entry(r record) Entry {
	if r.tag()&boxed == 0 {
		return Entry{Kind: r.kind(), Bytes: db.store.lend(r.payload()), Deadline: r.deadline()}
	}
	content := db.boxes.at(r.payload())
	if content.blob != nil {
		return Entry{Kind: KindString, Bytes: content.blob.Bytes(), Blob: content.blob, Deadline: r.deadline()}
	}
	return Entry{Kind: r.kind(), Object: content.object, Deadline: r.deadline()}
}

// Put replaces whatever key holds, its deadline too. It copies the entry's Bytes,
// unless it can share their blob.
func (db *DB) Put(key []byte, entry Entry) {
	db.put(key, db.find(key), entry)
}

// Save stores an object after a change, and keeps the key's deadline. If the
// object is empty, the key goes, and its deadline with it.
func (db *DB) Save(key []byte, object Object) {
	if object.Len() == 0 {
		db.deleteAs(key, KeyEmptied)
		return
	}
	if !db.saveInPlace(key, object) {
		old := db.find(key)
		db.put(key, old, EntryOf(object, old.deadline()))
	}
}

func (db *DB) put(key []byte, old record, entry Entry) {
	replaced := db.takeBox(old)
	switch {
	case entry.Object != nil:
		db.putBox(key, old, entry.Kind, objectBox(entry.Object), entry.Deadline)
	case entry.Kind == KindString && len(entry.Bytes) >= blob.MinSize:
		db.putBox(key, old, KindString, blobBox(db.store.hold(entry.Bytes, entry.Blob)), entry.Deadline)
	default:
		copy(db.reshape(key, old, len(entry.Bytes), 0, tag(entry.Kind), entry.Deadline).payload(), entry.Bytes)
	}
	replaced.release()
	db.changed(key, old)
}

// putBox gives key a boxed value. If its record old had a box, that has been taken.
func (db *DB) putBox(key []byte, old record, kind Kind, content box, deadline int64) {
	r := db.reshape(key, old, boxNumberSize, 0, tag(kind)|boxed, deadline)
	db.boxes.add(r.payload(), content)
	db.store.snapshot.report(content, true)
	if kind.IsSketch() {
		db.store.SketchWrites++
	}
}

// takeBox removes r's box and returns it. It is empty if r has none.
func (db *DB) takeBox(r record) box {
	if r.tag()&boxed == 0 {
		return box{}
	}
	content := db.boxes.take(r.payload())
	db.store.snapshot.report(content, false)
	return content
}

// SetDeadline changes the deadline of key, if it exists.
func (db *DB) SetDeadline(key []byte, deadline int64) {
	if r := db.find(key); r.exists() {
		db.reshape(key, r, len(r.payload()), len(r.payload()), r.tag(), deadline)
		db.changed(key, r)
	}
}

// Delete removes key, and reports whether it existed.
func (db *DB) Delete(key []byte) bool {
	return db.deleteAs(key, KeyDeleted)
}

func (db *DB) deleteAs(key []byte, change Change) bool {
	r := db.find(key)
	if r.exists() {
		db.remove(r)
		db.store.Changes++
		db.store.OnChange(db, key, change)
	}
	return r.exists()
}

// Flush removes every key.
func (db *DB) Flush() {
	db.store.Flush(db.index, db.index)
}

// Flush is DB.Flush for the databases from first to last.
func (s *Store) Flush(first, last int) {
	dbs := make([]*DB, 0, Databases)
	for i := first; i <= last; i++ {
		// Flushing an unused database changes no key, but OnReplace must hear of every flush.
		if db := &s.dbs[i]; i == first || db.table.Footprint() > emptyFootprint {
			dbs = append(dbs, db)
		}
	}
	s.replace(func() {
		for _, db := range dbs {
			if db.table.Footprint() > emptyFootprint {
				db.keyspace = newKeyspace()
			}
		}
	}, dbs...)
}

// changed reports a write that has left key with a value. old is the record
// that it had before.
func (db *DB) changed(key []byte, old record) {
	change := KeyCreated
	if old.exists() {
		change = KeyWritten
	}
	db.store.Changes++
	db.store.OnChange(db, key, change)
}
