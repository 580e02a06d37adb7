package store

import (
	"cmp"
	"iter"

	"example.com/redigo/internal/hashtable"
)

// Eviction says which key to give up when there is no room.
type Eviction struct {
	Order        Order
	OnlyExpiring bool // of the keys that have a deadline, not of all
}

// Order says which keys go first.
type Order uint8

// The orders.
const (
	Random Order = iota
	LRU          // the least recently used
	LFU          // the least frequently used of a sample
	TTL          // the nearest deadline of a sample; it needs OnlyExpiring
)

// Tracked reports whether the order needs TrackRecency.
func (o Order) Tracked() bool {
	return o == LRU || o == LFU
}

// Sampled reports whether the order compares several keys to evict one.
func (o Order) Sampled() bool {
	return o == LFU || o == TTL
}

// sampleSize is how many keys a sampled order compares. Keeping all keys sorted
// would cost memory for each, and time for each write. The first of 16 random keys
// is, on average, a seventeenth of the way down the true order, and is in its
// second half once in 65,536 times.
const sampleSize = 16

// groups returns the groups of the table from which e may take.
func (e Eviction) groups() []hashtable.Group {
	if e.OnlyExpiring {
		return expiringGroups
	}
	return allGroups
}

// untrackedGroups returns those of e's groups that are in no recency list.
func (e Eviction) untrackedGroups() []hashtable.Group {
	if e.OnlyExpiring {
		return untrackedExpiring
	}
	return untracked
}

// Len returns the number of keys in all databases.
func (s *Store) Len() (n int) {
	for i := range s.dbs {
		n += s.dbs[i].Len()
	}
	return n
}

// Evictable returns the number of keys that e could give up.
func (s *Store) Evictable(e Eviction) int {
	return s.count(e.groups())
}

func (s *Store) count(groups []hashtable.Group) (n int) {
	for i := range s.usedDBs {
		n += s.dbs[i].count(groups)
	}
	return n
}

// Evict removes one key, and reports whether there was any to remove. A random
// pick or a sample avoids the keys that spare names, if it can.
func (s *Store) Evict(e Eviction, spare func(key []byte) bool) bool {
	if s.keeping {
		return false
	}
	db, ref := s.victim(e, spare)
	if db == nil {
		return false
	}
	_, r := db.at(ref)
	s.Evicted++
	db.drop(r, KeyEvicted)
	return true
}

// victim returns the key to evict, or nil if there is none.
func (s *Store) victim(e Eviction, spare func(key []byte) bool) (*DB, hashtable.Ref) {
	if e.Order.Tracked() { // keys not used since tracking began go before all others
		if db, ref := s.pick(e.untrackedGroups(), spare); db != nil {
			return db, ref
		}
	}
	switch e.Order {
	case LRU:
		return s.oldest(e)
	case LFU:
		return s.firstOfSample(e.groups(), spare, s.byFrequency)
	case TTL:
		return s.firstOfSample(e.groups(), spare, byDeadline)
	default:
		return s.pick(e.groups(), spare)
	}
}

// byFrequency orders tracked records by their counters, and then by recency.
func (s *Store) byFrequency(a, b record) int {
	return cmp.Or(cmp.Compare(s.frequency(a), s.frequency(b)), cmp.Compare(a.links().use(), b.links().use()))
}

func byDeadline(a, b record) int {
	return cmp.Compare(a.deadline(), b.deadline())
}

// firstOfSample returns the key that compare puts first in a sample of some
// groups, or nil if they are empty.
func (s *Store) firstOfSample(groups []hashtable.Group, spare func(key []byte) bool, compare func(a, b record) int) (*DB, hashtable.Ref) {
	var firstDB *DB
	var first record
	for db, ref := range s.sample(groups) {
		key, r := db.at(ref)
		if (firstDB == nil || compare(r, first) < 0) && !spare(key) {
			firstDB, first = db, r
		}
	}
	if firstDB == nil {
		return s.pick(groups, spare)
	}
	return firstDB, first.ref
}

// sample yields sampleSize random keys of some groups, or all if there are no more.
func (s *Store) sample(groups []hashtable.Group) iter.Seq2[*DB, hashtable.Ref] {
	return func(yield func(*DB, hashtable.Ref) bool) {
		n := s.count(groups)
		for i := range min(n, sampleSize) {
			if n > sampleSize {
				i = s.rng.IntN(n)
			}
			if !yield(s.nth(groups, i)) {
				return
			}
		}
	}
}

// pick returns a random key of some groups, or nil if they are empty.
func (s *Store) pick(groups []hashtable.Group, spare func(key []byte) bool) (db *DB, ref hashtable.Ref) {
	const maxTries = 32
	for n, tries := s.count(groups), 0; n > 0 && tries < maxTries; tries++ {
		db, ref = s.nth(groups, s.rng.IntN(n))
		if key, _ := db.at(ref); !spare(key) {
			break
		}
	}
	return db, ref
}

// oldest returns the least recently used of the tracked keys that e may take.
func (s *Store) oldest(e Eviction) (db *DB, ref hashtable.Ref) {
	var use stamp
	for i := range s.dbs {
		for group, list := range s.dbs[i].recency {
			if list.oldest == hashtable.None || (e.OnlyExpiring && group != int(expiring)) {
				continue
			}
			if u := s.dbs[i].linksAt(list.oldest).use(); db == nil || u < use {
				db, ref, use = &s.dbs[i], list.oldest, u
			}
		}
	}
	return db, ref
}

// nth returns the i-th key of some groups, counting through all databases.
func (s *Store) nth(groups []hashtable.Group, i int) (*DB, hashtable.Ref) {
	db := &s.dbs[0]
	for ; i >= db.count(groups); db = &s.dbs[db.index+1] {
		i -= db.count(groups)
	}
	return db, db.nth(groups, i)
}

func (k *keyspace) count(groups []hashtable.Group) (n int) {
	for _, group := range groups {
		n += k.table.Count(group)
	}
	return n
}

func (k *keyspace) nth(groups []hashtable.Group, i int) hashtable.Ref {
	for ; i >= k.table.Count(groups[0]); groups = groups[1:] {
		i -= k.table.Count(groups[0])
	}
	return k.table.At(groups[0], i)
}
