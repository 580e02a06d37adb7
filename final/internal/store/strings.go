package store

import "example.com/redigo/internal/blob"

// Strings.
//
// A short string is the payload of its key's record, where one cache miss finds
// both. But a record is copied whenever it moves: when it gains a deadline, say,
// or another name. So a string of blob.MinSize or more is a blob in a box, and
// what moves is the box's number. The store is one holder of that blob. A reply
// or a snapshot that needs the bytes for longer becomes another.

// Offer names the blobs in which the coming command's large arguments lie. If it
// stores one of those arguments, the store holds its blob instead of copying it.
// The caller must hold them until its next Offer.
func (s *Store) Offer(blobs []*blob.Blob) {
	s.offered = blobs
}

// hold returns a blob with these bytes, held for the store. It copies them
// unless they are known's, or those of a blob on offer. known may be nil.
func (s *Store) hold(value []byte, known *blob.Blob) *blob.Blob {
	if known.Is(value) {
		return known.Retain()
	}
	for _, offered := range s.offered {
		if offered.Is(value) {
			return offered.Retain()
		}
	}
	return blob.Of(value)
}

// LookupBytes is the shortcut of Lookup for reading a string. Its results fit
// the processor's registers, and an Entry is copied through memory.
func (db *DB) LookupBytes(key []byte) (b []byte, large *blob.Blob, kind Kind, found bool) {
	r := db.used(db.find(key))
	if r.tag()&boxed != 0 {
		entry := db.entry(r)
		return entry.Bytes, entry.Blob, entry.Kind, true
	}
	return db.store.lend(r.payload()), nil, r.kind(), r.exists()
}

// PutString is the shortcut of Put for a string.
func (db *DB) PutString(key, value []byte, deadline int64) {
	old := db.find(key)
	if len(value) >= blob.MinSize || old.tag()&boxed != 0 {
		db.put(key, old, Entry{Bytes: value, Deadline: deadline})
		return
	}
	copy(db.reshape(key, old, len(value), 0, tag(KindString), deadline).payload(), value)
	db.changed(key, old)
}

// Overwrite writes data at an offset of the string at key, which is created or
// padded with zeros as needed. It returns the string's new length.
func (db *DB) Overwrite(key []byte, offset int, data []byte) int {
	r := db.find(key)
	oldLen := len(db.entry(r).Bytes)
	s := db.writable(key, r, max(oldLen, offset+len(data)), []blob.Span{{From: offset, To: offset + len(data)}})
	clear(s[oldLen:max(oldLen, offset)])
	copy(s[offset:], data)
	db.changed(key, r)
	return len(s)
}

// Edit lets edit change the string at key in place, once that has been created or
// padded with zeros to have at least n bytes. edit reports whether it has changed
// any. It must not keep them, call the store, or change any outside spans.
func (db *DB) Edit(key []byte, n int, spans []blob.Span, edit func(s []byte) bool) {
	r := db.find(key)
	oldLen := len(db.entry(r).Bytes)
	s := db.writable(key, r, max(oldLen, n), spans)
	clear(s[oldLen:])
	if edit(s) || len(s) > oldLen || !r.exists() {
		db.changed(key, r)
	}
}

// writable extends the string in r to n bytes, and returns them for the caller
// to change within spans, and beyond the old length.
func (db *DB) writable(key []byte, r record, n int, spans []blob.Span) []byte {
	if n < blob.MinSize {
		return db.reshape(key, r, n, len(r.payload()), r.tag(), r.deadline()).payload()
	}
	var large *blob.Blob
	if r.tag()&boxed != 0 {
		large = db.takeBox(r).blob.Edit(n, spans)
	} else {
		large = blob.New(n)
		copy(large.Bytes(), r.payload())
	}
	db.putBox(key, r, KindString, blobBox(large), r.deadline())
	return large.Bytes()
}
