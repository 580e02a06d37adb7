// Package blob holds large byte strings that are shared instead of copied.
//
// Copying a megabyte costs as much as a thousand small commands. So a large
// value lives in one buffer for all its life: the socket is read into it, the
// store keeps it, and replies and snapshots point to it. A Blob counts these
// holders, and the count answers two questions.
//
// May the bytes change? Only if there is one holder. Otherwise the writer takes
// a copy and leaves the original to the others, which is called copy-on-write. A
// snapshot asks for less, and has only the pages copied that change: see snapshot.go.
//
// May the buffer be used again? Once there is no holder: see pool.go.
//
// The buffers are ordinary Go memory. To forget a Release is therefore harmless:
// it may cost one copy, and the garbage collector frees the buffer in the end.
// To use the bytes after a Release is a bug, for they may be another value's.
package blob

import (
	"sync/atomic"
	"weak"

	"example.com/redigo/internal/cow"
	"example.com/redigo/internal/loan"
)

// MinSize is the length from which a string is worth a Blob.
const MinSize = 32 << 10

// Blob is a reference-counted buffer. Its holders may be different goroutines.
type Blob struct {
	data    []byte
	holders atomic.Int64
	self    weak.Pointer[Blob] // how the pool refers to it
	view    *cow.View[byte]    // while one of the holders is a Snapshot
}

// New returns a blob of n bytes, which the caller holds and must fill.
func New(n int) *Blob {
	return newWithRoom(n, n)
}

// Of returns a blob with a copy of data, which the caller holds.
func Of(data []byte) *Blob {
	b := New(len(data))
	copy(b.data, data)
	return b
}

func newWithRoom(n, room int) *Blob {
	b := spares.get(capacityFor(room))
	b.data = b.data[:n]
	b.holders.Store(1)
	return b
}

// Bytes returns the contents. They stay as they are for as long as the caller
// holds b. Only a blob that New, Writable or Edit has just returned may be written to.
func (b *Blob) Bytes() []byte {
	return b.data[:len(b.data):len(b.data)]
}

// Size returns the bytes of memory that b takes.
func (b *Blob) Size() int {
	return cap(b.data)
}

// Is reports whether data is b's own bytes, all of them, and not a copy. It is
// false for a nil blob.
func (b *Blob) Is(data []byte) bool {
	return b != nil && len(data) == len(b.data) && len(data) > 0 && &data[0] == &b.data[0]
}

// Retain adds a holder, and returns b.
func (b *Blob) Retain() *Blob {
	if b.holders.Add(1) == 1 {
		panic("blob: retained after its last holder released it")
	}
	return b
}

// Release ends one hold on b.
func (b *Blob) Release() {
	left := b.holders.Add(-1)
	if left < 0 {
		panic("blob: released more often than it was held")
	}
	if left == 0 {
		if loan.Checking {
			loan.Overwrite(b.data)
		}
		spares.put(b)
	}
}

// Writable trades the caller's hold on b for a blob that nobody else holds. It
// has n bytes, no fewer than b: first b's, then some that the caller must fill.
// It is b itself if that is possible.
func (b *Blob) Writable(n int) *Blob {
	if b.holders.Load() == 1 && n <= cap(b.data) {
		b.data = b.data[:n]
		return b
	}
	room := n
	if n > len(b.data) { // leave room to spare, so that appending takes linear time
		room = max(n, len(b.data)+len(b.data)/4)
	}
	own := newWithRoom(n, room)
	copy(own.data, b.data)
	b.Release()
	return own
}
