package store

import (
	"bytes"

	"example.com/redigo/internal/loan"
)

// Views.
//
// A small collection is packed into its key's record, and a command works on it
// there. It is given a view: an Object whose bytes are the record's own. The store
// uses the same few Objects again and again, so opening one allocates nothing.
//
// A write edits the record. Records are rounded up in size, so there is mostly room
// to grow. The trailer is in the way of that, so it is set aside meanwhile, and
// Save puts it back behind the new end.
//
// Any lookup may move records. So only the latest view lies in its record, and the
// next lookup first gives it a copy. Only a command with several keys pays for that.

const (
	keptViews  = 16  // how many views are kept for the next command
	newViewCap = 512 // the bytes to which a new collection grows without allocating
)

// view is the means to open one collection.
type view struct {
	objects [len(kinds)]packable // by Kind, each made when first needed
	kind    Kind
	buffer  []byte // holds the collection when no record does
}

// views is all that the current command has open.
type views struct {
	all     []*view
	open    int    // how many of them are in use
	latest  *view  // the one that lies in its record, or nil
	record  record // that record
	trailer []byte // a copy of its trailer, if the command is Writing
}

// Open is Lookup for a key that should hold an Object of some kind. It returns nil
// if the key holds another kind. A missing key reads as an empty collection, or as
// nil if the kind cannot be packed. use says whether this counts as a use of the key.
//
// The Object is valid until CloseViews, and its elements until the store is next
// called. If it is changed, it must be saved.
func (db *DB) Open(key []byte, kind Kind, use bool) (object Object, found bool) {
	r := db.find(key)
	if use {
		r = db.used(r)
	}
	switch {
	case r.exists() && r.kind() != kind:
		return nil, true
	case r.tag()&boxed != 0:
		return db.boxes.at(r.payload()).object, true
	case kinds[kind].empty == nil:
		return nil, false
	}
	v := db.store.views.next(kind)
	if r.exists() {
		v.object().View(db.expose(v, r))
	} else {
		v.object().View(v.buffer[:0])
	}
	return v.object(), r.exists()
}

// expose returns r's payload for v to lie in.
func (db *DB) expose(v *view, r record) []byte {
	vs, payload := &db.store.views, r.payload()
	if db.store.Writing {
		vs.trailer = append(vs.trailer, r.value[len(payload):]...)
		room := db.table.Room(r.ref)
		payload = room[: len(payload) : len(room)-len(vs.trailer)]
	} else if loan.Checking {
		payload = db.store.lend(payload)
		r.value = payload
	}
	vs.latest, vs.record = v, r
	return payload
}

// saveInPlace is Save for the latest view. It reports false if object is another,
// or has left key's record.
func (db *DB) saveInPlace(key []byte, object Object) bool {
	vs := &db.store.views
	if vs.latest == nil || vs.latest.object() != object {
		return false
	}
	r, n := vs.record, len(vs.inRecord())
	if stored, _ := db.table.Record(r.ref); n == 0 || !bytes.Equal(stored, key) {
		return false
	}
	if size := n + len(vs.trailer); size > len(r.value) {
		group := tag(vs.trailer[len(vs.trailer)-1]).group()
		_, r.value = db.table.Resize(r.ref, size, 0, group) // within its Room, so it stays
	}
	v := vs.latest
	vs.leave(r)
	r = db.reshape(key, r, n, n, r.tag(), r.deadline())
	if payload := db.expose(v, r); vs.inRecord() == nil { // the record has moved
		v.object().View(payload)
	}
	db.changed(key, r)
	return true
}

// CloseViews ends the use of all that Open has returned. It must follow each command.
func (s *Store) CloseViews() {
	if s.views.open > 0 {
		s.views.closeAll()
	}
}

func (vs *views) closeAll() {
	vs.leave(vs.record)
	if len(vs.all) > keptViews {
		vs.all, vs.open = nil, 0
	}
	for _, v := range vs.all[:vs.open] {
		if _, packed := v.object().Packed(); !packed {
			v.objects[v.kind] = nil // it may be in a box
		}
	}
	vs.open = 0
}

func (v *view) object() packable {
	return v.objects[v.kind]
}

// next returns a view that is not in use.
func (vs *views) next(kind Kind) *view {
	if vs.open == len(vs.all) {
		vs.all = append(vs.all, &view{buffer: make([]byte, 0, newViewCap)})
	}
	v := vs.all[vs.open]
	vs.open++
	v.kind = kind
	if v.objects[kind] == nil {
		v.objects[kind] = kinds[kind].empty()
	}
	return v
}

// inRecord returns the bytes of the latest view, unless it has outgrown its record.
func (vs *views) inRecord() []byte {
	b, packed := vs.latest.object().Packed()
	if !packed || len(b) == 0 || &b[0] != &vs.record.value[0] {
		return nil
	}
	return b
}

// detach moves the latest view from its record to its buffer.
func (vs *views) detach() {
	v := vs.latest
	if b := vs.inRecord(); b != nil || v.object().Len() == 0 {
		v.buffer = append(v.buffer[:0], b...)
		v.object().View(v.buffer)
	}
	vs.leave(vs.record)
}

// leave gives the latest view's record, which is now r, its trailer back.
func (vs *views) leave(r record) {
	copy(r.value[len(r.value)-len(vs.trailer):], vs.trailer)
	vs.latest, vs.record, vs.trailer = nil, record{}, vs.trailer[:0]
}
