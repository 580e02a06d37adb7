package rdb

import (
	"example.com/redigo/internal/compact"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/store"
)

// Reading a hash.
//
// Redis 7.4 and Valkey 9 can give a field a deadline, and have types in which every
// field comes with one, or with a mark for "none". A hash may keep such a type after
// its last deadline is gone. So it is a deadline that we refuse, and not the type.
// A field whose deadline has passed is dropped, as such a key is.

// hash reads a hash whose fields are in the given form.
func (r *valueReader) hash(form compactForm) store.Object {
	return r.hashOf(form, func() (deadline int64) {
		r.field(form)
		return store.NoDeadline
	})
}

// metadataHash reads a hash in which each field follows a length that is 0 for no
// deadline. Otherwise it is the deadline, counted from origin.
func (r *valueReader) metadataHash(origin int64) store.Object {
	return r.hashOf(nil, func() (deadline int64) {
		distance := int64(r.length())
		r.field(nil)
		if distance == 0 {
			return store.NoDeadline
		}
		return max(origin+distance, 1)
	})
}

// listpackExHash reads a listpack in which a deadline, or 0, follows each field.
func (r *valueReader) listpackExHash() store.Object {
	return r.hashOf(compact.Listpack, func() (deadline int64) {
		r.field(compact.Listpack)
		e := r.nextElement()
		if !e.IsInt() || e.Int < 0 {
			r.fail(compact.ErrListpack)
		}
		return e.Int
	})
}

// valkeyHash reads a hash in which a deadline, or -1, follows each field.
func (r *valueReader) valkeyHash() store.Object {
	return r.hashOf(nil, func() (deadline int64) {
		r.field(nil)
		deadline = r.int64()
		if deadline == -1 {
			return store.NoDeadline
		}
		return max(deadline, 1)
	})
}

// field reads a field's name into r.first, and its value into r.second.
func (r *valueReader) field(form compactForm) {
	r.first = r.next(r.first[:0], form)
	r.second = r.next(r.second[:0], form)
}

// hashOf builds a hash. readField calls field, and reads what the type puts around that.
func (r *valueReader) hashOf(form compactForm, readField func() (deadline int64)) store.Object {
	fields := new(dict.Dict)
	fields.View(r.room())
	fields.Reserve(r.expected(form))
	r.each(form, func() {
		switch deadline := readField(); {
		case deadline >= r.expiredBefore && deadline != store.NoDeadline:
			r.fail(unsupported("a hash with deadlines on its fields, such as %s", quote(r.first)))
		case deadline != store.NoDeadline: // it has passed
			r.droppedFields = true
		case r.keeps(r.first) && !fields.Put(r.first, r.second):
			r.fail(errTwice("field", r.first))
		}
	})
	return store.Hash{Dict: fields}
}
