// Package hashtable maps byte strings to byte strings, in little memory and
// without ever pausing to resize.
//
// A Go map of a million short strings is two million heap objects, each behind
// a pointer that the garbage collector must follow. Here there are no pointers.
// A key and its value lie side by side as one record in a page of bytes (see
// arena.go), and the index (index.go) is an array of 64-bit slots, each a
// record's hash and its place. A lookup reads one slot and one record: two cache
// misses, which Prefetch (prefetch.go) lets a whole batch of lookups wait for together.
//
// Records move when the table changes. A Ref, and the bytes that Record
// returns, are valid only until the next Add, Resize or Remove.
package hashtable

import (
	"bytes"
	"hash/maphash"
	"iter"
	"math/rand/v2"
)

// Ref is the place of a record: a page, and a position in it.
type Ref uint32

// None is the Ref of no record.
const None Ref = 0

// Group is a number below Groups that the caller gives to a record. Each group
// can be counted and sampled by itself, at no cost in memory.
type Group uint8

// Groups is the number of groups.
const Groups = 4

// Table is a hash table.
type Table struct {
	// OnMove, if set, is told where a record went that moved to fill another's place.
	OnMove func(to Ref)

	seed  maphash.Seed // secret, so that nobody can choose keys that collide
	index index
	arena arena

	prefetched prefetched // see prefetch.go
}

// New returns an empty table.
func New() *Table {
	return WithRoom(0)
}

// WithRoom returns an empty table whose index need not grow while n records are added.
func WithRoom(n int) *Table {
	return &Table{seed: maphash.MakeSeed(), index: newIndex(n), arena: newArena(n)}
}

// Len returns the number of records.
func (t *Table) Len() int {
	return t.index.count
}

// Size returns the bytes that the records and the index take.
func (t *Table) Size() int {
	return t.arena.bytes + t.index.slots*slotSize
}

// Footprint is Size with the unused room in the pages. That is little for a large
// table, but a small one may be half empty.
func (t *Table) Footprint() int {
	const bookkeeping = 1024
	return t.arena.held + t.index.slots*slotSize + bookkeeping
}

// SizeOf returns one record's share of Size.
func (t *Table) SizeOf(ref Ref) int {
	return len(t.arena.cell(ref)) + t.index.slots*slotSize/t.Len()
}

func (t *Table) hash(key []byte) uint32 {
	return uint32(maphash.Bytes(t.seed, key))
}

// Find returns key's record and its value, or None. A slot holds 32 bits of its
// record's hash, so another key's record is hardly ever read.
func (t *Table) Find(key []byte) (Ref, []byte) {
	if p := &t.prefetched; p.next < len(p.refs) { // see prefetch.go
		ref := p.refs[p.next]
		if stored, value := t.arena.cell(ref).split(); bytes.Equal(stored, key) {
			p.next++
			return ref, value
		}
	}
	hash := t.hash(key)
	seg := t.index.segment(hash)
	for i := seg.home(hash); seg.slots[i] != empty; i = seg.next(i) {
		if s := seg.slots[i]; s.hash() == hash {
			if stored, value := t.arena.cell(s.ref()).split(); bytes.Equal(stored, key) {
				return s.ref(), value
			}
		}
	}
	return None, nil
}

// Record returns a record's key and value. The value may be written to.
func (t *Table) Record(ref Ref) (key, value []byte) {
	return t.arena.cell(ref).split()
}

// Room returns a record's value with the unused bytes behind it. Resize neither
// moves the record nor changes those bytes, if the value grows within them.
func (t *Table) Room(ref Ref) []byte {
	p := &t.arena.pages[ref.page()]
	key, value := t.Record(ref)
	if p.class == huge {
		return value
	}
	return p.cell(ref.position())[recordSize(len(key), len(value))-len(value):]
}

// Add makes a record for a key that has none, and returns it with its value of
// n bytes, which the caller must fill.
func (t *Table) Add(key []byte, n int, group Group) (Ref, []byte) {
	ref, value := t.arena.alloc(key, n, group)
	t.index.add(newSlot(t.hash(key), ref))
	return ref, value
}

// Resize gives a record a value of n bytes and a group. The value's first keep
// bytes stay as they were, and the caller must fill the rest.
func (t *Table) Resize(ref Ref, n, keep int, group Group) (Ref, []byte) {
	if value, ok := t.arena.resizeInPlace(ref, n, keep, group); ok {
		return ref, value
	}
	key, old := t.Record(ref)
	moved, value := t.arena.alloc(key, n, group)
	copy(value, old[:keep])
	t.index.repoint(t.hash(key), ref, moved)
	t.free(ref)
	return moved, value
}

// Remove deletes a record.
func (t *Table) Remove(ref Ref) {
	key, _ := t.Record(ref)
	t.index.remove(newSlot(t.hash(key), ref))
	t.free(ref)
}

// Reset removes every record, and makes room for n as WithRoom does. Keys keep
// their hashes, so a Scan can go on.
func (t *Table) Reset(n int) {
	t.prefetched.forget()
	t.index, t.arena = newIndex(n), newArena(n)
}

// free releases a record that the index no longer knows. The arena fills the
// hole with another record, whose slot must follow it.
func (t *Table) free(hole Ref) {
	t.prefetched.forget()
	if from := t.arena.free(hole); from != hole {
		key, _ := t.Record(hole)
		t.index.repoint(t.hash(key), from, hole)
		if t.OnMove != nil {
			t.OnMove(hole)
		}
	}
}

// Count returns the number of records in a group.
func (t *Table) Count(group Group) int {
	return t.arena.counts[group]
}

// At returns the i-th record of a group. The order means nothing, but removing
// a record leaves those before it in place.
func (t *Table) At(group Group, i int) Ref {
	return t.arena.at(group, i)
}

// Nth returns the i-th record of the whole table, group after group.
func (t *Table) Nth(i int) Ref {
	group := Group(0)
	for ; i >= t.Count(group); group++ {
		i -= t.Count(group)
	}
	return t.At(group, i)
}

// Random returns a record, each equally likely. The table must not be empty.
func (t *Table) Random() Ref {
	return t.Nth(rand.IntN(t.Len()))
}

// All yields every key with its value, in the order of memory. The table must
// not change meanwhile.
func (t *Table) All() iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for p, records := range t.arena.usedPages() {
			for position := range records {
				if !yield(p.cell(position).split()) {
					return
				}
			}
		}
	}
}
