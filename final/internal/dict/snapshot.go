package dict

import "example.com/redigo/internal/hashtable"

// Snapshot emits a Dict's entries as they were at one instant, a few at a time,
// while the Dict goes on changing. It scans the table, and an entry that is about
// to change is emitted just before it does. So nothing is ever copied whole.
type Snapshot struct {
	dict    *Dict // nil once the snapshot is over
	emit    func([]Entry)
	cursor  uint64
	changed Dict    // the keys ahead of the scan that were put since the start, which it skips
	entries []Entry // reused for each call of emit
}

// StartSnapshot starts a snapshot, of which a Dict can have one at a time. Each
// entry is emitted exactly once. emit must not keep or change anything.
func (d *Dict) StartSnapshot(emit func([]Entry)) *Snapshot {
	s := &Snapshot{dict: d, emit: emit}
	if d.table == nil {
		s.Continue(maxPackedEntries) // a packed Dict is scanned whole
	} else {
		d.snapshot = s
	}
	return s
}

// TryReset is hashtable.Table.Reset. It does nothing and reports false if d is
// packed, or if a snapshot needs to see the entries go one by one.
func (d *Dict) TryReset(n int) bool {
	if d.table == nil || d.snapshot != nil {
		return false
	}
	d.table.Reset(n)
	return true
}

// Continue emits about n more entries, and reports whether any are left.
func (s *Snapshot) Continue(n int) bool {
	if s.dict == nil {
		return false
	}
	s.cursor = s.dict.Scan(s.cursor, n, s.collect)
	s.flush()
	if s.cursor == 0 {
		s.Release()
	}
	return s.dict != nil
}

// Kept returns the bytes that it takes to remember which keys have changed.
func (s *Snapshot) Kept() int {
	return s.changed.Size()
}

// Release ends the snapshot, even if entries are left.
func (s *Snapshot) Release() {
	if s.dict != nil {
		s.dict.snapshot = nil
	}
	*s = Snapshot{}
}

// collect keeps an entry for the next flush, unless it has changed since the start.
func (s *Snapshot) collect(key, value []byte) {
	if _, changed := s.changed.Get(key); !changed {
		s.entries = append(s.entries, Entry{key, value})
	}
}

func (s *Snapshot) flush() {
	if len(s.entries) > 0 {
		s.emit(s.entries)
		s.entries = s.entries[:0]
	}
}

// beforePut must be called before a key of the table is put.
func (s *Snapshot) beforePut(key []byte) {
	if s.isAhead(key) && s.changed.Put(key, nil) {
		s.preserve(key)
	}
}

// beforeRemove must be called before a key of the table is removed. The scan will
// not meet that key, so nothing needs to be remembered of it.
func (s *Snapshot) beforeRemove(key []byte) {
	if s.isAhead(key) && !s.changed.Remove(key) {
		s.preserve(key)
	}
}

// isAhead reports whether the scan has yet to reach key's place.
func (s *Snapshot) isAhead(key []byte) bool {
	return !s.dict.table.Scanned(uint32(s.cursor), key)
}

// preserve emits key's entry, if it has one.
func (s *Snapshot) preserve(key []byte) {
	ref, _ := s.dict.table.Find(key)
	if ref != hashtable.None {
		storedKey, value := s.dict.table.Record(ref)
		s.entries = append(s.entries, Entry{storedKey, value})
		s.flush()
	}
}
