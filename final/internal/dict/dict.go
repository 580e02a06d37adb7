// Package dict maps byte strings to byte strings, for the values that are
// collections themselves.
//
// Most collections are tiny, and a hash table would be several times the size
// of what it holds. So a small Dict is packed: one byte slice (packed.go). It has no
// pointers, so the keyspace can keep it inside the key's own record. A Dict that
// outgrows that form moves into a hash table, and stays there.
package dict

import (
	"iter"
	"slices"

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

// NewLarge returns a Dict that is a hash table from the start, with room for n entries.
func NewLarge(n int) *Dict {
	return &Dict{table: hashtable.WithRoom(n)}
}

// View makes d what Packed returned, without copying b: a change edits b in place.
func (d *Dict) View(b []byte) {
	d.table, d.small.keysOnly = nil, false
	d.small.view(b)
}

// ViewKeys is View for a Dict whose values are all empty, and so take no room.
func (d *Dict) ViewKeys(b []byte) {
	d.table, d.small.keysOnly = nil, true
	d.small.view(b)
}

// Packed returns the bytes of a small Dict. They never end in 0. A large one has none.
func (d *Dict) Packed() ([]byte, bool) {
	return d.small.b, d.table == nil
}

// IsCompact reports whether Redis would keep such a hash in a listpack.
func (d *Dict) IsCompact() bool {
	return d.table == nil && !d.small.long
}

// Len returns the number of entries.
func (d *Dict) Len() int {
	if d.table == nil {
		return d.small.count
	}
	return d.table.Len()
}

// Size returns the bytes that the Dict takes.
func (d *Dict) Size() int {
	if d.table == nil {
		return cap(d.small.b)
	}
	return d.table.Footprint()
}

// Clone returns a copy that shares nothing with d.
func (d *Dict) Clone() Dict {
	if d.table != nil {
		return Dict{table: d.table.Clone()}
	}
	small := d.small
	small.b = slices.Clone(small.b)
	return Dict{small: small}
}

// Reserve says that d is likely to grow to n entries.
func (d *Dict) Reserve(n int) {
	if d.table == nil && n > d.small.maxCount() {
		d.convertToTable(n)
	}
}

// Prefetch makes the coming lookups of keys[0], keys[step], and so on faster.
func (d *Dict) Prefetch(keys [][]byte, step int) {
	const cacheSize = 2 << 20 // a smaller table stays in the processor's cache anyway
	if d.table != nil && d.table.Size() > cacheSize {
		d.table.Prefetch(keys, step)
	}
}

// Get returns key's value.
func (d *Dict) Get(key []byte) ([]byte, bool) {
	if d.table == nil {
		i, _, value := d.small.find(key)
		return value, i >= 0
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
		d.convertToTable(d.Len() * 5 / 4)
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

// Add is Put for a key that d lacks, which saves a table the search for it.
func (d *Dict) Add(key, value []byte) {
	if d.table == nil || d.snapshot != nil {
		d.Put(key, value)
		return
	}
	_, room := d.table.Add(key, len(value), 0)
	copy(room, value)
}

// convertToTable moves the entries from the packed form into a hash table with room for n.
func (d *Dict) convertToTable(n int) {
	small := d.small
	d.small = packed{}
	d.table = hashtable.WithRoom(n)
	for key, value := range small.all() {
		d.Add(key, value)
	}
}

// Remove deletes key, and reports whether it was there.
func (d *Dict) Remove(key []byte) bool {
	if d.table == nil {
		i, at, _ := d.small.find(key)
		if i >= 0 {
			d.small.remove(i, at)
		}
		return i >= 0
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
	return func(yield func(key, value []byte) bool) {
		if d.table == nil {
			d.small.all()(yield)
		} else {
			d.table.All()(yield)
		}
	}
}

// At returns the i-th entry, in an order that holds until the Dict changes.
func (d *Dict) At(i int) (e Entry) {
	if d.table == nil {
		e.Key, e.Value = d.small.at(i)
	} else {
		e.Key, e.Value = d.table.Record(d.table.Nth(i))
	}
	return e
}

// RemoveAt deletes the entry that At returns.
func (d *Dict) RemoveAt(i int) {
	if d.table == nil {
		d.small.remove(i, d.small.seek(i))
		return
	}
	if d.snapshot != nil {
		d.snapshot.beforeRemove(d.At(i).Key)
	}
	d.table.Remove(d.table.Nth(i))
}
