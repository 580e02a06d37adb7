// Package tracking remembers which clients may have cached which keys.
//
// A client that keeps values in its own memory must learn when one is out of
// date. The message that tells it is an invalidation. There are two ways to know
// who needs one.
//
// By default, the server remembers who has read each key. The first change to the
// key invalidates it for those clients, and the server then forgets them: they
// have nothing cached until they read it again. That takes memory for every key,
// so the table is bounded. Giving a key up is always safe, as long as its readers
// are told that it changed.
//
// In broadcast mode, a client names prefixes instead, and hears of every change to
// a key that starts with one. That takes no memory for keys, but more messages.
package tracking

import (
	"iter"
	"slices"
	"strings"

	"example.com/redigo/internal/registry"
)

// ID is a client's number. The table holds numbers rather than clients, so that a
// client can leave without a search for all the keys that it has read.
type ID = int64

// Table holds the readers of keys, and the listeners to prefixes. As in Redis, a
// key's name stands for that key in every database.
type Table struct {
	isTracking func(ID) bool
	readers    map[string][]ID // each list is sorted
	items      int             // in all those lists
	listeners  registry.Registry[string, ID]
}

// New returns an empty table. isTracking reports whether a client still wants
// invalidations.
func New(isTracking func(ID) bool) *Table {
	return &Table{isTracking: isTracking, readers: map[string][]ID{}, listeners: registry.Registry[string, ID]{}}
}

// Size returns the numbers of keys, of their readers, and of prefixes.
func (t *Table) Size() (keys, items, prefixes int) {
	return len(t.readers), t.items, len(t.listeners)
}

// Remember notes that a client has read key.
func (t *Table) Remember(client ID, key []byte) {
	readers := t.readers[string(key)]
	if _, found := slices.BinarySearch(readers, client); found {
		return
	}
	t.items -= len(readers)
	if len(readers) == cap(readers) {
		// Without this, a key that never changes would collect every client that ever read it.
		readers = slices.DeleteFunc(readers, func(id ID) bool { return !t.isTracking(id) })
	}
	i, _ := slices.BinarySearch(readers, client)
	readers = slices.Insert(readers, i, client)
	t.items += len(readers)
	t.readers[string(key)] = readers
}

// Take returns the clients that have read key, and forgets them.
func (t *Table) Take(key []byte) []ID {
	readers := t.readers[string(key)]
	delete(t.readers, string(key))
	t.items -= len(readers)
	return readers
}

// Shrink forgets keys until at most limit are left, and yields each with its readers.
func (t *Table) Shrink(limit int) iter.Seq2[string, []ID] {
	return func(yield func(string, []ID) bool) {
		for key := range t.readers { // any key will do, so the map's order is good enough
			if len(t.readers) <= limit || !yield(key, t.Take([]byte(key))) {
				return
			}
		}
	}
}

// ForgetKeys forgets every key and its readers.
func (t *Table) ForgetKeys() {
	t.readers = map[string][]ID{}
	t.items = 0
}

// Listen makes a client a listener to a prefix, which it must not be yet.
func (t *Table) Listen(client ID, prefix string) {
	t.listeners.Add(prefix, client)
}

// StopListening undoes Listen.
func (t *Table) StopListening(client ID, prefix string) {
	t.listeners.Remove(prefix, client)
}

// Listeners yields each client that listens to a prefix of key.
func (t *Table) Listeners(key []byte) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for prefix, clients := range t.listeners {
			if len(key) < len(prefix) || string(key[:len(prefix)]) != prefix {
				continue
			}
			for _, client := range clients {
				if !yield(client) {
					return
				}
			}
		}
	}
}

// ByPrefix yields, for each prefix that has any, the keys that start with it: in
// order, and each once. It reorders keys.
func ByPrefix(keys, prefixes []string) iter.Seq[[]string] {
	slices.Sort(keys)
	keys = slices.Compact(keys)
	return func(yield func([]string) bool) {
		for _, prefix := range prefixes {
			first, _ := slices.BinarySearch(keys, prefix)
			end := first
			for end < len(keys) && strings.HasPrefix(keys[end], prefix) {
				end++
			}
			if end > first && !yield(keys[first:end]) {
				return
			}
		}
	}
}

// Overlap reports whether some key starts with both prefixes.
func Overlap(a, b string) bool {
	return strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
}
