package stdlib

import (
	"strings"

	"example.com/redigo/internal/script/lua"
)

// Lua's patterns:
//
//	.  %a  [a-z%d]   one byte: any, of a class, or of a set
//	x* x+ x?         as many of x as the rest of the pattern allows
//	x-               as few
//	(x)  ()  %1      a capture, a captured position, and a capture's text again
//	%bxy             from x to the y that balances it
//	%f[set]          the place where a run of the set's bytes begins
//
// A pattern is not compiled. The matcher reads it from left to right, and at each choice it
// tries the rest of the pattern by calling itself. So a mistake in a pattern is found only if
// matching gets that far, as in Lua. Such backtracking can take exponential time, and %1 rules
// out the automata that avoid it. The matcher therefore reports its work as it goes.

const (
	maxChoices = 5000 // that are open at once
	noMatch    = -1   // in place of the position where a match ends

	// A capture that has no text has one of these as its end.
	unfinished   = -1
	positionOnly = -2
)

// span is the part of the text from start up to, but not including, end.
type span struct{ start, end int32 }

// matcher looks for one pattern in one text.
type matcher struct {
	t             *lua.Thread
	text, pattern string
	anchored      bool // by ^, so that find tries only one position
	start, end    int  // of the latest match
	captures      [32]span
	captured      int
}

// newMatcher ends the pattern at its first zero byte; %z matches one.
func newMatcher(t *lua.Thread, text, pattern string) matcher {
	pattern, anchored := strings.CutPrefix(lua.UntilZero(pattern), "^")
	return matcher{t: t, text: text, pattern: pattern, anchored: anchored}
}

// find looks for the first match that starts at from or later.
func (m *matcher) find(from int) bool {
	first := m.firstClass()
	for m.start = from; m.start <= len(m.text); m.start++ {
		for ; first != "" && m.start < len(m.text) && !contains(first, m.text[m.start]); m.start++ {
			m.t.Spend(len(first))
		}
		m.captured = 0
		if m.end = m.match(m.start, m.pattern, 0); m.end != noMatch || m.anchored {
			return m.end != noMatch
		}
	}
	return false
}

// firstClass returns the class that every match starts with, if that is plain to see.
func (m *matcher) firstClass() string {
	p := strings.TrimPrefix(m.pattern, "(")
	if p == "" || m.anchored || strings.IndexByte("()$", p[0]) >= 0 {
		return ""
	}
	class, rest := m.cutClass(p)
	if class[0] == '%' && namedClasses[class[1]|lowerCaseBit] == nil || rest != "" && strings.IndexByte("*?-", rest[0]) >= 0 {
		return ""
	}
	return class
}

// match returns where a match of p ends, if one starts exactly at position at.
func (m *matcher) match(at int, p string, depth int) int {
	m.t.Descend(depth)
	if m.t.Spend(1 + len(p)>>2); depth > maxChoices {
		m.t.Errorf("pattern too complex")
	}
	for at != noMatch && p != "" {
		switch {
		case p[0] == '(':
			return m.open(at, p[1:], depth+1)
		case p[0] == ')':
			return m.close(at, p[1:], depth+1)
		case p == "$" && at == len(m.text):
			return at
		case p == "$":
			return noMatch
		case p[0] != '%' || len(p) == 1:
		case p[1] == 'b':
			at, p = m.balanced(at, p[2:])
			continue
		case p[1] == 'f':
			at, p = m.frontier(at, p[2:])
			continue
		case isDigit(p[1]):
			at, p = m.again(at, int(p[1])-'1'), p[2:]
			continue
		}
		at, p = m.item(at, p, depth+1)
	}
	return at
}

// item matches the class at the start of p, with its quantifier. It returns how far it got in
// the text, and what is left of p. To choose how many bytes a quantifier takes it must match
// all the rest, and then nothing is left.
func (m *matcher) item(at int, p string, depth int) (int, string) {
	class, rest := m.cutClass(p)
	accepts := func(at int) bool { return at < len(m.text) && contains(class, m.text[at]) }
	var quantifier byte
	if rest != "" {
		quantifier = rest[0]
	}
	switch quantifier {
	case '?':
		if accepts(at) {
			if end := m.match(at+1, rest[1:], depth); end != noMatch {
				return end, ""
			}
		}
		return at, rest[1:]
	case '*', '+':
		most := at
		for ; accepts(most); most++ {
			m.t.Spend(len(class))
		}
		for ; most > at || most == at && quantifier == '*'; most-- {
			if end := m.match(most, rest[1:], depth); end != noMatch {
				return end, ""
			}
		}
	case '-':
		for ; ; at++ {
			if end := m.match(at, rest[1:], depth); end != noMatch || !accepts(at) {
				return end, ""
			}
			m.t.Spend(len(class))
		}
	default:
		if accepts(at) {
			return at + 1, rest
		}
	}
	return noMatch, ""
}

func (m *matcher) open(at int, rest string, depth int) int {
	if m.captured == len(m.captures) {
		m.t.Errorf("too many captures")
	}
	m.captures[m.captured] = span{int32(at), unfinished}
	if strings.HasPrefix(rest, ")") {
		m.captures[m.captured].end, rest = positionOnly, rest[1:]
	}
	m.captured++
	end := m.match(at, rest, depth)
	if end == noMatch {
		m.captured--
	}
	return end
}

func (m *matcher) close(at int, rest string, depth int) int {
	for i := m.captured - 1; i >= 0; i-- {
		if m.captures[i].end == unfinished {
			m.captures[i].end = int32(at)
			end := m.match(at, rest, depth)
			if end == noMatch {
				m.captures[i].end = unfinished
			}
			return end
		}
	}
	return m.t.Errorf("invalid pattern capture")
}

// again matches the text of capture i once more.
func (m *matcher) again(at, i int) int {
	if i < 0 || i >= m.captured || m.captures[i].end == unfinished {
		m.t.Errorf("invalid capture index")
	}
	c := m.captures[i]
	if m.t.Spend(max(int(c.end-c.start), 0) >> 4); c.end == positionOnly || !strings.HasPrefix(m.text[at:], m.text[c.start:c.end]) {
		return noMatch
	}
	return at + int(c.end-c.start)
}

func (m *matcher) balanced(at int, p string) (int, string) {
	if len(p) < 2 {
		m.t.Errorf("unbalanced pattern")
	}
	if !strings.HasPrefix(m.text[at:], p[:1]) {
		return noMatch, ""
	}
	for open, at := 1, at+1; at < len(m.text); at++ {
		switch m.t.Spend(1); m.text[at] {
		case p[1]:
			if open--; open == 0 {
				return at + 1, p[2:]
			}
		case p[0]:
			open++
		}
	}
	return noMatch, ""
}

// frontier takes the text to have a zero byte beyond each of its ends.
func (m *matcher) frontier(at int, p string) (int, string) {
	if !strings.HasPrefix(p, "[") {
		m.t.Errorf("missing '[' after '%%f' in pattern")
	}
	set, rest := m.cutClass(p)
	var before, after byte
	if at > 0 {
		before = m.text[at-1]
	}
	if at < len(m.text) {
		after = m.text[at]
	}
	if contains(set, before) || !contains(set, after) {
		return noMatch, ""
	}
	return at, rest
}

// cutClass splits p after its first class: a byte, a dot, a %x or a [set].
func (m *matcher) cutClass(p string) (class, rest string) {
	switch {
	case p == "%":
		m.t.Errorf("malformed pattern (ends with '%%')")
	case p[0] == '%':
		return p[:2], p[2:]
	case p[0] != '[':
		return p[:1], p[1:]
	}
	first := len(p) - len(strings.TrimPrefix(p[1:], "^")) // a ] in first place is a member, and not the end
	for i := first; i < len(p); i++ {
		if p[i] == ']' && i > first {
			return p[:i+1], p[i+1:]
		}
		if p[i] == '%' {
			i++
		}
	}
	m.t.Errorf("malformed pattern (missing ']')")
	return "", ""
}

// contains reports whether a class that cutClass has returned matches c.
func contains(class string, c byte) bool {
	switch class[0] {
	case '%':
		return inNamed(class[1], c)
	case '[':
		members, negated := strings.CutPrefix(class[1:], "^")
		return inSet(members, c) != negated
	}
	return class[0] == '.' || class[0] == c
}

// inSet takes a set's members, followed by its closing bracket.
func inSet(members string, c byte) (found bool) {
	for len(members) > 1 && !found {
		switch {
		case members[0] == '%':
			found, members = inNamed(members[1], c), members[2:]
		case len(members) > 3 && members[1] == '-':
			found, members = members[0] <= c && c <= members[2], members[3:]
		default:
			found, members = members[0] == c, members[1:]
		}
	}
	return found
}

// namedClasses has a row for each letter that names a class, from pairs of first and last bytes.
var namedClasses = func() (classes [256]*[256]bool) {
	for name, ranges := range map[byte]string{
		'a': "azAZ", 'c': "\x00\x1f\x7f\x7f", 'd': "09", 'l': "az", 'p': "!/:@[`{~",
		's': "\t\r  ", 'u': "AZ", 'w': "azAZ09", 'x': "09afAF", 'z': "\x00\x00",
	} {
		classes[name] = new([256]bool)
		for ; ranges != ""; ranges = ranges[2:] {
			for c := ranges[0]; c <= ranges[1]; c++ {
				classes[name][c] = true
			}
		}
	}
	return classes
}()

// inNamed reports whether %name matches c. A capital names the opposite class, and a byte that
// names no class stands for itself.
func inNamed(name, c byte) bool {
	if class := namedClasses[name|lowerCaseBit]; class != nil {
		return class[c] == (name&lowerCaseBit != 0)
	}
	return name == c
}

// lowerCaseBit is all that tells a from A in ASCII.
const lowerCaseBit = 0x20

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
