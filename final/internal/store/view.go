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
// Even a lookup can move records, when it finds a key expired. So before any record moves,
// each view is given a copy to lie in. A command that writes does that before every lookup,
// so that only its latest view is without a trailer. Only one with several keys pays for it.

const (
	keptViews      = 16       // how many views are kept for the next command
	firstBufferCap = 32 << 10 // so that a new collection grows without allocating
)

// view is the means to open one collection.
type view struct {
	objects [len(kinds)]packable // by Kind, each made when first needed
	kind    Kind
	record  record // in which the collection lies, if in any
	buffer  []byte // holds the collection when no record does
}

// views is all that the current command has open.
type views struct {
	all      []*view
	open     int    // how many of them are in use
	detached int    // how many of the first are known to lie in no record
	trailer  []byte // that of the latest one's record, if the command is Writing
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
		v.object().View(db.expose(r))
	} else {
		v.object().View(v.buffer[:0])
	}
	return v.object(), r.exists()
}

// expose returns r's payload for the latest view to lie in.
func (db *DB) expose(r record) []byte {
	vs, payload := &db.store.views, r.payload()
	if db.store.Writing {
		vs.trailer = append(vs.trailer, r.value[len(payload):]...)
		room := db.table.Room(r.ref)
		payload = room[: len(payload) : len(room)-len(vs.trailer)]
	} else if loan.Checking {
		payload = db.store.lend(payload)
		r.value = payload
	}
	vs.detached = min(vs.detached, vs.open-1)
	vs.all[vs.open-1].record = r
	return payload
}

// saveInPlace is Save for the latest view. It reports false if object is another,
// or has left key's record.
func (db *DB) saveInPlace(key []byte, object Object) bool {
	vs := &db.store.views
	if !vs.attached() {
		return false
	}
	v := vs.all[vs.open-1]
	if !v.record.exists() || v.object() != object {
		return false
	}
	r, n := v.record, len(v.inRecord())
	if stored, _ := db.table.Record(r.ref); n == 0 || !bytes.Equal(stored, key) {
		return false
	}
	if size := n + len(vs.trailer); size > len(r.value) {
		group := tag(vs.trailer[len(vs.trailer)-1]).group()
		_, r.value = db.table.Resize(r.ref, size, 0, group) // within its Room, so it stays
	}
	v.record = r
	vs.leave(v)
	vs.detached = vs.open
	r = db.reshape(key, r, n, n, r.tag(), r.deadline())
	if payload := db.expose(r); v.inRecord() == nil { // the record has moved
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
	for _, v := range vs.all[:vs.open] {
		vs.leave(v)
		if _, packed := v.object().Packed(); !packed {
			v.objects[v.kind] = nil // it may be in a box
		}
	}
	if len(vs.all) > keptViews {
		vs.all = nil
	}
	vs.open, vs.detached = 0, 0
}

func (v *view) object() packable {
	return v.objects[v.kind]
}

// next returns a view that is not in use.
func (vs *views) next(kind Kind) *view {
	if len(vs.all) == 0 {
		vs.all = []*view{{buffer: make([]byte, 0, firstBufferCap)}}
	} else if vs.open == len(vs.all) {
		vs.all = append(vs.all, &view{})
	}
	v := vs.all[vs.open]
	vs.open++
	v.kind = kind
	if v.objects[kind] == nil {
		v.objects[kind] = kinds[kind].empty()
	}
	return v
}

// inRecord returns the view's bytes, unless they have outgrown its record.
func (v *view) inRecord() []byte {
	b, packed := v.object().Packed()
	if !packed || len(b) == 0 || &b[0] != &v.record.value[0] {
		return nil
	}
	return b
}

// attached reports whether any view may lie in a record.
func (vs *views) attached() bool {
	return vs.detached < vs.open
}

// detach moves every view from its record to its buffer.
func (vs *views) detach() {
	for ; vs.attached(); vs.detached++ {
		vs.moveToBuffer(vs.all[vs.detached])
	}
}

func (vs *views) moveToBuffer(v *view) {
	if !v.record.exists() {
		return
	}
	if b := v.inRecord(); b != nil || v.object().Len() == 0 {
		v.buffer = append(v.buffer[:0], b...)
		v.object().View(v.buffer)
	}
	vs.leave(v)
}

// leave ends v's use of its record, and gives that its trailer back.
func (vs *views) leave(v *view) {
	if value := v.record.value; value != nil {
		copy(value[len(value)-len(vs.trailer):], vs.trailer)
		v.record, vs.trailer = record{}, vs.trailer[:0]
	}
}
