package bloom

import "example.com/redigo/internal/cow"

// Snapshot is a filter as it was at one instant. Taking it copies no bits.
type Snapshot struct {
	filter *Filter
	header []byte
	layers []*cow.View[uint64]

	layer int // where AppendNext goes on
}

// Snapshot returns a snapshot, of which a filter can have one at a time.
func (f *Filter) Snapshot() *Snapshot {
	s := f.View()
	for i, view := range s.layers {
		f.layers[i].view = view
	}
	return s
}

// View returns a snapshot that holds only until f changes. A filter can have any
// number of these. They must not be released.
func (f *Filter) View() *Snapshot {
	s := &Snapshot{filter: f, header: f.appendHeader(nil)}
	for _, l := range f.layers {
		s.layers = append(s.layers, cow.NewView(l.bits))
	}
	return s
}

// AppendNext appends the next few kilobytes of what AppendBinary would have, and reports
// whether any are left.
func (s *Snapshot) AppendNext(dst []byte) (out []byte, more bool) {
	dst, s.header = append(dst, s.header...), nil
	words := s.layers[s.layer]
	dst = appendWords(dst, words.Next())
	if !words.More() {
		s.layer++
	}
	return dst, s.layer < len(s.layers)
}

// Kept returns the bytes that changes to the filter have made the snapshot copy.
func (s *Snapshot) Kept() (n int) {
	for _, words := range s.layers {
		n += words.Kept()
	}
	return n
}

// Release ends the snapshot.
func (s *Snapshot) Release() {
	for i := range s.filter.layers {
		s.filter.layers[i].view = nil
	}
}
