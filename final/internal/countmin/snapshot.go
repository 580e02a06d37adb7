package countmin

import "example.com/redigo/internal/cow"

// Snapshot is a sketch as it was at one instant. Taking it copies no counters.
type Snapshot struct {
	sketch   *Sketch
	header   []byte
	counters *cow.View[uint32]
}

// Snapshot returns a snapshot, of which a sketch can have one at a time.
func (s *Sketch) Snapshot() *Snapshot {
	snapshot := s.View()
	s.view = snapshot.counters
	return snapshot
}

// View returns a snapshot that holds only until s changes. A sketch can have any
// number of these. They must not be released.
func (s *Sketch) View() *Snapshot {
	return &Snapshot{sketch: s, header: s.appendHeader(nil), counters: cow.NewView(s.counters)}
}

// AppendNext appends the next few kilobytes of what AppendBinary would have, and reports
// whether any are left.
func (s *Snapshot) AppendNext(dst []byte) (out []byte, more bool) {
	dst, s.header = append(dst, s.header...), nil
	return appendCounters(dst, s.counters.Next()), s.counters.More()
}

// Kept returns the bytes that changes to the sketch have made the snapshot copy.
func (s *Snapshot) Kept() int {
	return s.counters.Kept()
}

// Release ends the snapshot.
func (s *Snapshot) Release() {
	s.sketch.view = nil
}
