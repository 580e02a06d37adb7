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
	return r.hashOf(form, func() {
		r.addField(r.next(&r.first, form), r.next(&r.second, form), store.NoDeadline)
	})
}

// metadataHash reads a hash in which each field follows a length that is 0 for no
// deadline. Otherwise it is the deadline, counted from origin.
func (r *valueReader) metadataHash(origin int64) store.Object {
	return r.hashOf(nil, func() {
		var deadline int64 = store.NoDeadline
		if distance := int64(r.length()); distance != 0 {
			deadline = max(origin+distance, 1)
		}
		r.addField(r.next(&r.first, nil), r.next(&r.second, nil), deadline)
	})
}

// listpackExHash reads a listpack in which a deadline, or 0, follows each field.
func (r *valueReader) listpackExHash() store.Object {
	return r.hashOf(compact.Listpack, func() {
		name, value := r.next(&r.first, compact.Listpack), r.next(&r.second, compact.Listpack)
		e := r.nextElement()
		if !e.IsInt() || e.Int < 0 {
			r.fail(compact.ErrListpack)
		}
		r.addField(name, value, e.Int)
	})
}

// valkeyHash reads a hash in which a deadline, or -1, follows each field.
func (r *valueReader) valkeyHash() store.Object {
	return r.hashOf(nil, func() {
		name, value := r.next(&r.first, nil), r.next(&r.second, nil)
		var deadline int64 = store.NoDeadline
		if stated := r.int64(); stated != -1 {
			deadline = max(stated, 1)
		}
		r.addField(name, value, deadline)
	})
}

// hashOf builds a hash. readField reads a field as the type has it, and calls addField.
func (r *valueReader) hashOf(form compactForm, readField func()) store.Object {
	fields := new(dict.Dict)
	fields.View(r.room())
	r.hashed.Start(fields, r.expected(form))
	r.each(form, readField)
	r.hashed.Finish()
	return store.Hash{Dict: fields}
}

func (r *valueReader) addField(name, value []byte, deadline int64) {
	switch {
	case deadline >= r.expiredBefore && deadline != store.NoDeadline:
		r.fail(unsupported("a hash with deadlines on its fields, such as %s", quote(name)))
	case deadline != store.NoDeadline: // it has passed
		r.droppedFields = true
	case r.keeps(name) && !r.hashed.Add(name, value):
		r.fail(errTwice("field", name))
	}
}
