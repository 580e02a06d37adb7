package set

import "example.com/redigo/internal/dict"

// Loader fills an empty set. One that starts with text goes through a dict.Loader.
type Loader struct {
	set     *Set
	texts   dict.Loader
	loading bool // texts has been started
}

// Start begins to fill s, which is likely to get n members. Until Finish, only l may change it.
func (l *Loader) Start(s *Set, n int) {
	l.set, l.loading = s, false
	s.Reserve(n)
}

// Add copies a member, and reports whether it is new.
func (l *Loader) Add(member []byte) bool {
	if s := l.set; !l.loading {
		if s.hasText || s.Len() > 0 {
			return s.Add(member)
		}
		if _, isInt := textMember(member).integer(); isInt {
			return s.Add(member)
		}
		s.convertToText()
		l.texts.Start(&s.texts, s.expected)
		l.loading = true
	}
	return l.texts.Add(member, nil)
}

// Finish makes the set ready for use.
func (l *Loader) Finish() {
	if l.loading {
		l.texts.Finish()
	}
	l.set = nil
}
