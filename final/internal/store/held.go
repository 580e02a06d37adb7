package store

import (
	"slices"

	"example.com/redigo/internal/blob"
)

// What a snapshot keeps alive.
//
// Whoever takes a snapshot may hold on to a large value instead of copying it. That
// costs no memory while a key has the value too. So the store tells a Watcher when
// that ends, and it counts the flushed databases that the walk has yet to finish.

// Identity is the same for two entries that have the same object or blob, under any key.
type Identity struct {
	object Object
	blob   *blob.Blob
}

// Identity returns that of the entry's object or blob.
func (e Entry) Identity() Identity {
	return Identity{e.Object, e.Blob}
}

// Watcher is told that an object or blob of some size has been stored, or that its key
// has let go of it. A change to one is both, in the opposite order. It must not call the store.
type Watcher func(value Identity, size int, stored bool)

// Watch sets the Watcher, until the next snapshot starts. It may be nil.
func (s *Store) Watch(watch Watcher) {
	s.snapshot.watch = watch
}

// FlushedSize returns the bytes of the flushed databases that the snapshot still needs.
func (s *Store) FlushedSize() (size int) {
	for _, db := range s.snapshot.unwalked {
		if db.flushed {
			size += db.size()
		}
	}
	return size
}

// noteIfFlushed marks a keyspace that no database has any more.
func (s *Store) noteIfFlushed(k *keyspace) {
	has := func(db DB) bool { return db.keyspace == k }
	k.flushed = !slices.ContainsFunc(s.dbs[:], has)
	if s.snapshot.abandoned {
		s.snapshot.forgetFlushed()
	}
	if k.flushed && !slices.ContainsFunc(s.snapshot.unwalked, has) {
		s.snapshot.reportDropped(k)
	}
}

func (s *snapshot) report(content box, stored bool) {
	if s.watch != nil {
		s.watch(Identity{content.object, content.blob}, content.size, stored)
	}
}

// reportDropped reports the large values of a keyspace that has become garbage.
func (s *snapshot) reportDropped(k *keyspace) {
	if s.watch == nil {
		return
	}
	for _, content := range k.boxes.all {
		if content.size >= blob.MinSize {
			s.report(content, false)
		}
	}
}
