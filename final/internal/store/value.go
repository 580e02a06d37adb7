package store

import (
	"bytes"

	"example.com/redigo/internal/blob"
)

// NoDeadline is the deadline of a key that lives forever.
const NoDeadline = 0

// Kind is the type of a value.
type Kind uint8

// The kinds.
const (
	KindString Kind = iota
	KindSet
	KindZSet
	KindHash
	KindList
	KindBloom
	KindCountMin
	KindStream
)

// kinds has each kind's name and, if it can be packed, the way to make an empty one.
var kinds = [...]struct {
	name  string
	empty func() packable
}{
	KindString:   {name: "string"},
	KindSet:      {"set", emptySet},
	KindZSet:     {"zset", emptyZSet},
	KindHash:     {"hash", emptyHash},
	KindList:     {"list", emptyList},
	KindBloom:    {name: "MBbloom--"},
	KindCountMin: {name: "CMSk-TYPE"},
	KindStream:   {name: "stream"},
}

// String returns the name that the TYPE command gives to the kind.
func (k Kind) String() string {
	return kinds[k].name
}

// Entry is what a key holds. The zero Entry is an empty string with no deadline.
type Entry struct {
	Kind Kind
	// Bytes is a string, or a small collection in its packed form. The bytes of
	// an Entry that the store returned are valid only until it is next called.
	Bytes []byte
	// Blob is where Bytes lie, if they are a large string. Retain it, and they stay
	// valid and unchanged until you release it, whatever happens to the key.
	Blob     *blob.Blob
	Object   Object // a value that is too large or unfit to be packed
	Deadline int64  // Unix milliseconds, or NoDeadline
}

// EntryOf returns the entry that holds an object, packed if it can be.
func EntryOf(object Object, deadline int64) Entry {
	if b, ok := object.Packed(); ok {
		return Entry{Kind: object.Kind(), Bytes: b, Deadline: deadline}
	}
	return Entry{Kind: object.Kind(), Object: object, Deadline: deadline}
}

// Open returns a value that is not a string. It may be a copy, so a change to it
// counts only once it is saved. DB.Open makes no copy.
func (e Entry) Open() Object {
	if e.Object != nil {
		return e.Object
	}
	object := kinds[e.Kind].empty()
	object.View(bytes.Clone(e.Bytes))
	return object
}

// Object is any value but a string.
type Object interface {
	Kind() Kind
	// Len returns the number of elements. A stored Object is never empty.
	Len() int
	// Size returns the bytes that the value takes.
	Size() int
	// Packed returns the whole value as bytes, if it is small enough for that.
	Packed() ([]byte, bool)
	// Copy returns an equal value that shares nothing with this one.
	Copy() Object
}

// packable is an Object that is packed while it is small, and when it is empty.
type packable interface {
	Object
	// View makes it the value that Packed returned, or an empty one if b is empty.
	// It does not copy b, but changes it in place, up to its capacity. A value that
	// outgrows the packed form keeps nothing of b.
	View(b []byte)
}
