package store

import "example.com/redigo/internal/stream"

// Stream is a value with entries in the order of their IDs, and consumer groups.
type Stream struct{ *stream.Stream }

// Kind implements Object.
func (Stream) Kind() Kind { return KindStream }

// Len implements Object. It is always 1, because a stream without entries stays
// stored: it still has its last ID and its groups. Stream.Stream.Len counts the entries.
func (Stream) Len() int { return 1 }

// Packed implements Object.
func (Stream) Packed() ([]byte, bool) { return nil, false }

// Copy implements Object.
func (s Stream) Copy() Object { return Stream{s.Clone()} }

// SaveQuietly is Save for a stream that key holds already. It counts as a write, but
// is not reported to OnChange. As in Redis, a change to what a group has read
// neither fails a transaction nor drops a cached reply.
func (db *DB) SaveQuietly(key []byte) {
	content := db.boxes.at(db.find(key).payload())
	size := content.object.Size()
	db.boxes.bytes += size - content.size
	content.size = size
	db.store.snapshot.report(*content, true)
	db.store.Changes++
}

// Frozen reports whether the store is frozen, as it is while a log is replayed.
func (s *Store) Frozen() bool {
	return s.frozen
}
