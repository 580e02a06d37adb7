package blob

import "example.com/redigo/internal/cow"

// Span is the bytes of a string from one offset up to, but not including, another.
type Span struct{ From, To int }

// Snapshot is a blob's bytes as they were at one instant. It is a holder that lets
// Edit go on in place. Both belong to the goroutine that owns the store.
type Snapshot struct {
	*cow.View[byte]
	blob *Blob
}

// Snapshot returns a snapshot, which the caller must release. A second one at the
// same time is a holder like any other.
func (b *Blob) Snapshot() Snapshot {
	s := Snapshot{cow.NewView(b.Bytes()), b.Retain()}
	if b.view == nil {
		b.view = s.View
	}
	return s
}

// Release ends the snapshot.
func (s Snapshot) Release() {
	if s.blob.view == s.View {
		s.blob.view = nil
	}
	s.blob.Release()
}

// Edit is Writable for a caller that changes none of b's bytes outside spans. If the
// only other holder is a Snapshot, just their pages are copied.
func (b *Blob) Edit(n int, spans []Span) *Blob {
	if b.view == nil || b.holders.Load() > 2 || n > cap(b.data) {
		return b.Writable(n)
	}
	for _, span := range spans {
		b.view.PreserveRange(span.From, span.To)
	}
	b.data = b.data[:n]
	return b
}
