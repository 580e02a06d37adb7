package store

import (
	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/set"
	"example.com/redigo/internal/zset"
)

// The data structures know nothing of the store. These types make Objects of them.

// Set is a value with distinct members in no order.
type Set struct{ *set.Set }

// Kind implements Object.
func (Set) Kind() Kind { return KindSet }

// Copy implements Object.
func (s Set) Copy() Object { return Set{s.Clone()} }

func emptySet() packable { return Set{set.New()} }

// ZSet is a value with distinct members in the order of their scores.
type ZSet struct{ *zset.Set }

// Kind implements Object.
func (ZSet) Kind() Kind { return KindZSet }

// Copy implements Object.
func (z ZSet) Copy() Object { return ZSet{z.Clone()} }

func emptyZSet() packable { return ZSet{zset.New()} }

// Hash is a value that maps fields to values.
type Hash struct{ *dict.Dict }

// Kind implements Object.
func (Hash) Kind() Kind { return KindHash }

// Copy implements Object.
func (h Hash) Copy() Object { return Hash{new(h.Clone())} }

func emptyHash() packable { return Hash{new(dict.Dict)} }

// Field is Get for an entry that holds a hash. Unlike Open, it makes no copy.
func (e Entry) Field(name []byte) ([]byte, bool) {
	if e.Object != nil {
		return e.Object.(Hash).Get(name)
	}
	var d dict.Dict
	d.View(e.Bytes)
	return d.Get(name)
}

// List is a value with elements in the order in which they were put.
type List struct{ *deque.Deque }

// Kind implements Object.
func (List) Kind() Kind { return KindList }

// Copy implements Object.
func (l List) Copy() Object { return List{l.Clone()} }

func emptyList() packable { return List{new(deque.Deque)} }
