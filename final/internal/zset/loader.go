package zset

import "example.com/redigo/internal/skiplist"

// Loader makes sets of elements that come in any order, and notices a member that comes
// twice. It gathers the first megabyte or so to sort it, and puts in the rest one by one.
type Loader struct {
	gathered Tally
	members  []byte // of gathered
	set      *Set   // nil while gathering
}

const maxGathered, maxGatheredBytes = 1 << 14, 1 << 20

// Add copies an element, and reports whether its member is new.
func (l *Loader) Add(e Element) bool {
	if l.gathered.Len() == maxGathered || len(l.members)+len(e.Member) > maxGatheredBytes {
		l.build(nil)
	}
	if l.set == nil {
		start := len(l.members)
		l.members = append(l.members, e.Member...)
		return l.gathered.Add(Element{Score: e.Score, Member: l.members[start:]}) == nil
	}
	before := l.set.Len()
	l.set.Put(e.Member, e.Score)
	return l.set.Len() > before
}

// Start begins a set that is likely to have n elements.
func (l *Loader) Start(n int) {
	l.set, l.members = nil, l.members[:0]
	l.gathered.Reset()
	l.gathered.Grow(min(n, maxGathered))
}

// Finish returns the set. A packed one may lie in room.
func (l *Loader) Finish(room []byte) *Set {
	l.build(room)
	s := l.set
	l.set = nil
	return s
}

func (l *Loader) build(room []byte) {
	if l.set == nil {
		b := skiplist.Builder{Into: room}
		InOrder(l.gathered.Elements, b.Add)
		l.set = build(&b)
	}
}
