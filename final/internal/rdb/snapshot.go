package rdb

import (
	"encoding/binary"

	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/store"
)

// Saving without a pause.
//
// The store hands over each key once, and a write may be waiting to change it. A
// small value is encoded there and then. A large one would take too long, so we take
// a snapshot of it instead, which copies nothing, and encode that in steps.
//
// In the file, a value must stand in one piece. But while a large one is half
// written, writes force out other keys, and elements of other large values. Those
// wait in spools: one for all the small keys, and one for each large value.

const (
	// largeSize is the size in bytes from which a value is not encoded at once.
	largeSize = blob.MinSize
	// A slice ends once it has sliceBytes, or has taken sliceSteps steps.
	sliceBytes = 256 << 10
	sliceSteps = 256
	// A step covers about this many keys, or elements of one collection.
	keysPerStep     = 32
	elementsPerStep = 32

	noDB = -1
)

// Snapshot makes a file of all keys as they were at one instant, while commands go on.
// It belongs to the goroutine that owns the store.
type Snapshot struct {
	data    *store.Store
	encoder encoder // empty between uses, each of which points it at a spool

	small    spool // whole keys
	toSmall  func(p []byte)
	selected int                            // the database at the end of small, or noDB
	current  *largeValue                    // the one that is half written, or nil
	waiting  []*largeValue                  // oldest first
	pending  map[store.Identity]*largeValue // all of those
	held     int                            // bytes in all the spools, and those that only the large values keep

	crc                     uint64
	walked, over, abandoned bool
}

// StartSnapshot takes the store's one snapshot. The caller must call Continue until
// that reports the end, but may take as long as it likes.
func StartSnapshot(data *store.Store, meta Meta) *Snapshot {
	s := &Snapshot{data: data, selected: noDB, pending: map[store.Identity]*largeValue{}}
	s.small.total = &s.held
	s.toSmall = s.small.write
	s.encoder.out = s.toSmall
	s.encoder.fileHeader(data, meta)
	s.encoder.flush()
	data.StartSnapshot(s.takeKey)
	data.Watch(s.noteChange)
	return s
}

// Continue appends the file's next slice to dst, and reports whether anything is
// left. A slice may be empty. The last one ends with the checksum.
func (s *Snapshot) Continue(dst []byte) (out []byte, more bool) {
	if s.over {
		return dst, false
	}
	start := len(dst)
	for steps := 0; steps < sliceSteps && len(dst)-start < sliceBytes && !s.over; steps++ {
		dst = s.step(dst, sliceBytes-(len(dst)-start))
	}
	s.crc = crc64.Update(s.crc, dst[start:])
	if s.over && !s.abandoned {
		dst = append(dst, opEOF)
		dst = binary.LittleEndian.AppendUint64(dst, crc64.Update(s.crc, []byte{opEOF}))
	}
	return dst, !s.over
}

// step does a little work, and appends up to room bytes of what is ready.
func (s *Snapshot) step(dst []byte, room int) []byte {
	switch {
	case s.current != nil:
		return s.continueLarge(dst, room)
	case s.small.len > 0:
		return s.small.read(dst, room)
	case len(s.waiting) > 0:
		s.current = s.waiting[0]
		s.waiting[0] = nil
		s.waiting = s.waiting[1:]
		s.selected = noDB // the large value selects its own
	case s.walked:
		s.over = true
		s.data.Watch(nil)
	default:
		s.walked = !s.data.ContinueSnapshot(keysPerStep)
		return s.small.read(dst, room)
	}
	return dst
}

func (s *Snapshot) continueLarge(dst []byte, room int) []byte {
	v := s.current
	if v.encoded.len == 0 && v.more {
		s.encoder.out = v.toEncoded
		v.more = v.next()
		s.encoder.flush()
		s.recount(v)
	}
	dst = v.encoded.read(dst, room)
	if v.encoded.len == 0 && !v.more {
		s.endLarge(v)
		s.current = nil
	}
	return dst
}

// Held returns the bytes that only the snapshot keeps in memory: those that are encoded
// and not yet handed out, copied pages, and the values and databases that were dropped.
func (s *Snapshot) Held() int {
	return s.held + s.data.FlushedSize()
}

// Abandon gives up the file, and keeps nothing more for it. Continue must still be
// called until it reports the end, but appends nothing.
func (s *Snapshot) Abandon() {
	if s.over || s.abandoned {
		return
	}
	s.abandoned = true
	s.data.AbandonSnapshot()
	if s.current != nil {
		s.endLarge(s.current)
	}
	for _, v := range s.waiting {
		s.endLarge(v)
	}
	s.current, s.waiting = nil, nil
	s.small = spool{}
	s.held = 0
}

// takeKey encodes a key, or makes sure that it can be encoded later as it is now.
func (s *Snapshot) takeKey(db int, key []byte, entry store.Entry) {
	if entry.Blob != nil || (entry.Object != nil && entry.Object.Size() >= largeSize) {
		s.waiting = append(s.waiting, s.startLarge(db, key, entry))
		return
	}
	e := &s.encoder
	e.out = s.toSmall
	if db != s.selected {
		e.selectDB(db)
		s.selected = db
	}
	e.keyHeader(key, entry)
	e.value(entry)
	e.flush()
}
