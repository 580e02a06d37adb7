package store

import (
	"encoding/binary"

	"example.com/redigo/internal/hashtable"
	"example.com/redigo/internal/morris"
)

// In the hash table, a key's value is a payload and a trailer:
//
//	payload | links, if it is tracked | deadline, if it has one | tag
//
// The payload is the entry's bytes or, for an object or a large string, the number
// of its box. The trailer comes last so that it can change without moving the payload.

// tag is the last byte: the Kind, and flags.
type tag uint8

const (
	kindBits tag = 0x0f
	expires  tag = 0x10 // there is a deadline
	tracked  tag = 0x20 // there are links: see recency.go
	boxed    tag = 0x40 // the payload is a box's number
	epochBit tag = 0x80 // see snapshot.go
)

const (
	deadlineSize  = 8
	boxNumberSize = 4
)

// A record's group in the table is its flags expires and tracked. So keys with a
// deadline can be drawn by themselves: that is active expiry's index, and it
// takes no memory.
func (t tag) group() hashtable.Group {
	return hashtable.Group(t & (expires | tracked) >> 4)
}

// The bits of a group.
const (
	expiring hashtable.Group = 1 << iota
	listed
)

// The sets of groups from which keys are drawn.
var (
	allGroups         = []hashtable.Group{0, expiring, listed, listed | expiring}
	expiringGroups    = []hashtable.Group{expiring, listed | expiring}
	untracked         = []hashtable.Group{0, expiring}
	untrackedExpiring = []hashtable.Group{expiring}
)

// record is a value of the hash table, and where it lies. The zero record is
// that of a key that does not exist.
type record struct {
	ref   hashtable.Ref
	value []byte
}

func (r record) exists() bool {
	return r.ref != hashtable.None
}

func (r record) tag() tag {
	if len(r.value) == 0 {
		return 0
	}
	return tag(r.value[len(r.value)-1])
}

func (r record) kind() Kind {
	return Kind(r.tag() & kindBits)
}

func (r record) deadline() int64 {
	if r.tag()&expires == 0 {
		return NoDeadline
	}
	return int64(binary.LittleEndian.Uint64(r.value[len(r.value)-1-deadlineSize:]))
}

func (r record) payload() []byte {
	end := max(len(r.value)-r.tag().trailerSize(), 0)
	return r.value[:end:end]
}

func (r record) links() links {
	return r.value[len(r.value)-r.tag().trailerSize():]
}

var trailerSizes = [hashtable.Groups]int{1, 1 + deadlineSize, 1 + linksSize, 1 + deadlineSize + linksSize}

func (t tag) trailerSize() int {
	return trailerSizes[t.group()]
}

// reshape gives key a record with a payload of n bytes, for the caller to fill.
// If the key has the record old, keep bytes of that stay. It counts as a use.
func (db *DB) reshape(key []byte, old record, n, keep int, t tag, deadline int64) (r record) {
	db.store.views.detach()
	t = t&(kindBits|boxed) | db.epochOf(old)
	if deadline != NoDeadline {
		t |= expires
	}
	if db.store.keeping && deadline != old.deadline() {
		db.noteDeadline(key, deadline)
	}
	var counter morris.Counter
	if db.store.tracking {
		t |= tracked
		counter = db.store.counterAfterUse(old, true)
	}
	size := n + t.trailerSize()
	if old.exists() {
		db.unlink(old)
		r.ref, r.value = db.table.Resize(old.ref, size, keep, t.group())
	} else {
		r.ref, r.value = db.table.Add(key, size, t.group())
		db.store.usedDBs = max(db.store.usedDBs, db.index+1)
	}
	r.value[size-1] = byte(t)
	if t&expires != 0 {
		binary.LittleEndian.PutUint64(r.value[size-1-deadlineSize:], uint64(deadline))
	}
	if t&tracked != 0 {
		db.link(r, counter)
	}
	return r
}
