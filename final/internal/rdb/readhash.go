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

// hash reads a hash whose fields are in the given form.
func (r *valueReader) hash(form compactForm) store.Object {
	return r.hashOf(form, func() (hasDeadline bool) {
		r.field(form)
		return false
	})
}

// expiringHash reads one of Redis's four types with deadlines, in which 0 is none.
func (r *valueReader) expiringHash(valueType byte) store.Object {
	if valueType == typeHashMetadata || valueType == typeHashListpackEx {
		r.int64() // the earliest deadline, which may be one that has been removed
	}
	if valueType == typeHashMetadata || valueType == typeHashMetadataPreGA {
		return r.hashOf(nil, func() (hasDeadline bool) {
			deadline := r.length()
			r.field(nil)
			return deadline != 0
		})
	}
	return r.hashOf(compact.Listpack, func() (hasDeadline bool) {
		r.field(compact.Listpack)
		deadline := r.nextElement()
		if !deadline.IsInt() {
			r.fail(compact.ErrListpack)
		}
		return deadline.Int != 0
	})
}

// valkeyHash reads Valkey's type with deadlines, in which -1 is none.
func (r *valueReader) valkeyHash() store.Object {
	return r.hashOf(nil, func() (hasDeadline bool) {
		r.field(nil)
		return r.int64() != -1
	})
}

// field reads a field's name into r.first, and its value into r.second.
func (r *valueReader) field(form compactForm) {
	r.first = r.next(r.first[:0], form)
	r.second = r.next(r.second[:0], form)
}

// hashOf builds a hash. readField calls field, and reads what the type puts around that.
func (r *valueReader) hashOf(form compactForm, readField func() (hasDeadline bool)) store.Object {
	fields := new(dict.Dict)
	r.each(form, func() {
		if readField() {
			r.fail(unsupported("a hash with deadlines on its fields, such as %s", quote(r.first)))
		}
		if !fields.Put(r.first, r.second) {
			r.fail(errTwice("field", r.first))
		}
	})
	return store.Hash{Dict: fields}
}
