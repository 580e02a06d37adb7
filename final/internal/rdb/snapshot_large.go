package rdb

import (
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// stepBytes is about how much one step encodes of a string, or of large elements.
const stepBytes = 32 << 10

// largeValue is a key whose value is encoded in steps, from a snapshot of its own.
type largeValue struct {
	encoded   spool // starts with the key; a write to a collection may add to it at any time
	toEncoded func(p []byte)
	next      step
	more      bool // next has steps left
	source    valueSnapshot

	identity store.Identity
	dropped  int // the value's size, if no key has it any more
	held     int // its share of the Snapshot's count
}

// valueSnapshot is one value as it was.
type valueSnapshot interface {
	// Kept returns the bytes that it takes because the value has changed.
	Kept() int
	Release()
}

// streamSnapshot is a clone, which keeps all that the live stream has given up since.
type streamSnapshot struct {
	live   *stream.Stream
	before int
}

func (s streamSnapshot) Kept() int { return s.live.Unshared() - s.before }
func (streamSnapshot) Release()    {}

// noteChange is the store's Watcher.
func (s *Snapshot) noteChange(value store.Identity, size int, stored bool) {
	if v := s.pending[value]; v != nil {
		v.dropped = size
		if stored {
			v.dropped = 0
		}
		s.recount(v)
	}
}

// recount brings v's share of Held up to date.
func (s *Snapshot) recount(v *largeValue) {
	s.held -= v.held
	v.held = v.dropped + v.source.Kept() + spoolPageSize // even the key takes a page
	s.held += v.held
}

// endLarge lets go of a value.
func (s *Snapshot) endLarge(v *largeValue) {
	if s.pending[v.identity] == v { // two keys can share a string
		delete(s.pending, v.identity)
	}
	s.held -= v.held
	v.source.Release()
}

// startLarge takes a snapshot of a value, and encodes what stands before its contents.
func (s *Snapshot) startLarge(db int, key []byte, entry store.Entry) *largeValue {
	v := &largeValue{encoded: spool{total: &s.held}, more: true, identity: entry.Identity()}
	s.pending[v.identity] = v
	v.toEncoded = v.encoded.write
	e := &s.encoder
	e.out = v.toEncoded
	defer e.flush()
	e.selectDB(db)
	e.keyHeader(key, entry)

	switch object := entry.Object.(type) {
	case nil:
		snapshot := entry.Blob.Snapshot()
		v.next, v.source = e.blobSteps(snapshot), snapshot
	case store.Bloom:
		snapshot := object.Snapshot()
		v.next, v.source = e.sketchSteps(moduleBloom, snapshot), snapshot
	case store.CountMin:
		snapshot := object.Snapshot()
		v.next, v.source = e.sketchSteps(moduleCountMin, snapshot), snapshot
	case store.Stream:
		v.next, v.source = e.streamSteps(object.Clone()), streamSnapshot{object.Stream, object.Unshared()}
	default:
		e.count(object.Len())
		elements := v.startElements(e, object)
		n := max(1, min(stepBytes*object.Len()/object.Size(), elementsPerStep))
		v.next, v.source = func() bool { return elements.Continue(n) }, elements
	}
	s.recount(v)
	return v
}

// elementSnapshot emits each element of a collection once: when Continue reaches it,
// or just before it changes.
type elementSnapshot interface {
	valueSnapshot
	Continue(n int) (more bool)
}

func (v *largeValue) startElements(e *encoder, object store.Object) elementSnapshot {
	switch object := object.(type) {
	case store.Set:
		return object.StartSnapshot(spoolEach(e, v, func(member dict.Entry) { e.string(member.Key) }))
	case store.Hash:
		return object.StartSnapshot(spoolEach(e, v, e.field))
	case store.ZSet:
		return object.StartSnapshot(spoolEach(e, v, e.scored))
	case store.List:
		return object.StartSnapshot(spoolEach(e, v, e.string))
	default:
		panic("rdb: no case for the kind " + object.Kind().String())
	}
}

// spoolEach returns a function that adds elements to v's spool, as encode writes them with e.
func spoolEach[E any](e *encoder, v *largeValue, encode func(E)) func([]E) {
	return func(elements []E) {
		e.out = v.toEncoded
		for _, element := range elements {
			encode(element)
		}
		e.flush()
	}
}

// blobSteps writes a large string.
func (e *encoder) blobSteps(large blob.Snapshot) step {
	return inTurn(once(func() { e.count(large.Len()) }), func() bool {
		for len(e.buf) < stepBytes && large.More() {
			e.buf = append(e.buf, large.Next()...)
		}
		return large.More()
	})
}
