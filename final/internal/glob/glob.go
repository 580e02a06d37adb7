// Package glob matches the patterns of KEYS the way Redis 7.0 does.
//
//	?       any one byte
//	*       any run of bytes, the empty run included
//	[abc]   one of the listed bytes; [a-c] is a range and [^abc] the opposite
//	\x      the byte x, whatever it would mean otherwise
//
// No pattern is invalid. Unlike in path.Match, a slash is an ordinary byte and
// text is not decoded as UTF-8.
//
// The obvious matcher tries every length for every star, and a short pattern
// such as a*a*a*a*a*a*b then keeps a single-threaded server busy for hours.
// But everything between two stars matches a fixed number of bytes, so its
// earliest fit is also its best: a later one only leaves less text for the
// rest, and the next star can absorb the difference. Once the matcher reaches
// a star, it never needs to reconsider an earlier one. It remembers one place
// to go back to, and takes O(len(pattern) × len(text)) time at worst.
package glob

import "bytes"

// Match reports whether pattern matches the whole of text. It does not
// allocate.
//
// As with KEYS, empty text matches only "" and "*", and not "**".
func Match(pattern, text []byte) bool {
	if len(text) == 0 {
		return len(pattern) == 0 || string(pattern) == "*"
	}
	p, t := 0, 0
	// After a mismatch, we go back to just after the latest star in the pattern,
	// and to just after the text that this star has matched so far.
	retryP, retryT := -1, 0
	for t < len(text) {
		width, ok := 1, false
		switch {
		case p == len(pattern):
		case !special[pattern[p]]:
			ok = pattern[p] == text[t]
		case pattern[p] == '?':
			ok = true
		case pattern[p] == '[':
			width, ok = matchClass(pattern[p:], text[t])
		case pattern[p] == '\\':
			width = min(2, len(pattern)-p) // at the end, it stands for itself
			ok = pattern[p+width-1] == text[t]
		case p+1 == len(pattern):
			return true
		default:
			p++
			retryP, retryT = p, t
			continue
		}
		switch {
		case ok:
			p += width
			t++
		case retryP >= 0: // let the latest star match more, and try again
			retryT++
			if !special[pattern[retryP]] { // no other byte will do there
				skipped := bytes.IndexByte(text[retryT:], pattern[retryP])
				if skipped < 0 {
					return false
				}
				retryT += skipped
			}
			p, t = retryP, retryT
		default:
			return false
		}
	}
	for p < len(pattern) && pattern[p] == '*' {
		p++
	}
	return p == len(pattern)
}

var special = [256]bool{'*': true, '?': true, '[': true, '\\': true}

// matchClass reports whether the class that pattern starts with accepts c, and how
// many bytes of pattern it occupies.
//
// The order of the cases is what makes Redis's classes differ from a shell's:
// an escaped byte cannot start a range, [] is an empty class, and the ']' in
// [a-] ends a range, not the class. A class left open ends with the pattern.
func matchClass(pattern []byte, c byte) (width int, ok bool) {
	rest := pattern[1:]
	negated := len(rest) > 0 && rest[0] == '^'
	if negated {
		rest = rest[1:]
	}
	found := false
	for len(rest) > 0 {
		switch {
		case rest[0] == '\\' && len(rest) > 1:
			found = found || rest[1] == c
			rest = rest[2:]
		case rest[0] == ']':
			return len(pattern) - len(rest) + 1, found != negated
		case len(rest) > 2 && rest[1] == '-':
			found = found || between(rest[0], rest[2], c)
			rest = rest[3:]
		default:
			found = found || rest[0] == c
			rest = rest[1:]
		}
	}
	return len(pattern), found != negated
}

// between reports whether c lies in the range that a and b bound, in either
// order. Redis compares C chars, which are signed on x86-64, so the bytes from
// 0x80 up sort before 0x00.
func between(a, b, c byte) bool {
	return min(int8(a), int8(b)) <= int8(c) && int8(c) <= max(int8(a), int8(b))
}
