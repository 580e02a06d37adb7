// Package dict maps byte strings to byte strings, for the values that are
// collections themselves.
//
// Most collections are tiny, and a hash table would be several times the size
// of what it holds. So a small Dict is packed: one byte slice, searched from
// the front, which for so few entries is as quick as hashing. It has no
// pointers, so the keyspace can keep it inside the key's own record. A Dict that
// outgrows that form moves into a hash table, and stays there.
package dict

import (
	"iter"
	"math"
	"math/rand/v2"

	"example.com/redigo/internal/hashtable"
)

// Entry is a key with its value.
type Entry struct {
	Key, Value []byte
}

// Dict is a map. The zero value is empty and ready to use. Bytes that it returns
// point into the Dict, and are valid until it next changes.
type Dict struct {
	small    packed
	table    *hashtable.Table // if not nil, small is unused
	snapshot *Snapshot        // nil unless one is under way
}

// View makes d what Packed returned, without copying b: a change edits b in place.
func (d *Dict) View(b []byte) {
	*d = Dict{small: b}
}

// Packed returns the bytes of a small Dict. A large one has none.
func (d *Dict) Packed() ([]byte, bool) {
	return d.small, d.table == nil
}

// Len returns the number of entries.
func (d *Dict) Len() int {
	if d.table == nil {
		return d.small.count()
	}
	return d.table.Len()
}

// Size returns the bytes that the Dict takes.
func (d *Dict) Size() int {
	if d.table == nil {
		return len(d.small)
	}
	return d.table.Footprint()
}

// Clone returns a copy that shares nothing with d.
func (d *Dict) Clone() Dict {
	var clone Dict
	for key, value := range d.All() {
		clone.Put(key, value)
	}
	return clone
}

// Get returns key's value.
func (d *Dict) Get(key []byte) ([]byte, bool) {
	if d.table == nil {
		start, end, value := d.small.find(key)
		return value, end > start
	}
	ref, value := d.table.Find(key)
	return value, ref != hashtable.None
}

// Put stores a copy of key and value, and reports whether the key is new.
func (d *Dict) Put(key, value []byte) (added bool) {
	if d.table == nil {
		added, fits := d.small.put(key, value)
		if fits {
			return added
		}
		d.convertToTable()
	}
	if d.snapshot != nil {
		d.snapshot.beforePut(key)
	}
	var room []byte
	ref, _ := d.table.Find(key)
	if ref == hashtable.None {
		_, room = d.table.Add(key, len(value), 0)
	} else {
		_, room = d.table.Resize(ref, len(value), 0, 0)
	}
	copy(room, value)
	return ref == hashtable.None
}

// convertToTable moves the entries from the packed form into a hash table.
func (d *Dict) convertToTable() {
	small := d.small
	d.small = nil
	d.table = hashtable.New()
	for key, value := range small.all() {
		d.Put(key, value)
	}
}

// Remove deletes key, and reports whether it was there.
func (d *Dict) Remove(key []byte) bool {
	if d.table == nil {
		return d.small.remove(key)
	}
	if d.snapshot != nil {
		d.snapshot.beforeRemove(key)
	}
	ref, _ := d.table.Find(key)
	if ref != hashtable.None {
		d.table.Remove(ref)
	}
	return ref != hashtable.None
}

// All yields the entries: those of a small Dict in the order of their arrival.
func (d *Dict) All() iter.Seq2[[]byte, []byte] {
	if d.table == nil {
		return d.small.all()
	}
	return d.table.All()
}

// Scan is hashtable.Table.Scan. A small Dict is visited whole, in one call.
func (d *Dict) Scan(cursor uint64, n int, visit func(key, value []byte)) uint64 {
	if d.table == nil {
		for key, value := range d.All() {
			visit(key, value)
		}
		return 0
	}
	if cursor > math.MaxUint32 {
		return 0
	}
	return uint64(d.table.Scan(uint32(cursor), n, visit))
}

// Random returns an entry, each equally likely. The Dict must not be empty.
func (d *Dict) Random() Entry {
	return d.nth(rand.IntN(d.Len()))
}

// Sample returns n different entries, or all if there are fewer.
func (d *Dict) Sample(n int) []Entry {
	var entries []Entry
	for i := range Choose(min(n, d.Len()), d.Len()) {
		entries = append(entries, d.nth(i))
	}
	return entries
}

// Choose yields n different numbers below limit, each choice and order equally
// likely. It is a Fisher-Yates shuffle of the array 0, 1, ..., limit-1. That array
// is never built. Its element i is i + moved[i], so only swapped places take memory.
func Choose(n, limit int) iter.Seq[int] {
	return func(yield func(int) bool) {
		moved := map[int]int{}
		at := func(i int) int { return i + moved[i] }
		for i := range n {
			j := i + rand.IntN(limit-i)
			if !yield(at(j)) {
				return
			}
			moved[j] = at(i) - j
		}
	}
}

// nth returns the i-th entry, in an order that holds until the Dict changes.
func (d *Dict) nth(i int) (e Entry) {
	if d.table != nil {
		e.Key, e.Value = d.table.Record(d.table.Nth(i))
		return e
	}
	for key, value := range d.small.all() {
		if i == 0 {
			return Entry{key, value}
		}
		i--
	}
	return e
}
