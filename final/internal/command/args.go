package command

import (
	"bytes"
	"strconv"

	"example.com/redigo/internal/resp"
)

// Is reports whether arg is the lower-case keyword, in any letter case.
func Is(arg []byte, keyword string) bool {
	if len(arg) != len(keyword) {
		return false
	}
	for i, b := range arg {
		if lowerCase[b] != keyword[i] {
			return false
		}
	}
	return true
}

// lowerCase has each byte in lower case. As in Redis, only ASCII letters change.
var lowerCase = func() (table [256]byte) {
	for b := range table {
		table[b] = byte(b)
	}
	copy(table['A':], table['a':'z'+1])
	return table
}()

// ParseInt reads an argument that must be an integer.
func ParseInt(arg []byte) (int64, error) {
	n, ok := resp.ParseInt(arg)
	if !ok {
		return 0, errNotInteger
	}
	return n, nil
}

// parseInts reads two arguments that must be integers.
func parseInts(a, b []byte) (x, y int64, err error) {
	x, err = ParseInt(a)
	if err != nil {
		return 0, 0, err
	}
	y, err = ParseInt(b)
	return x, y, err
}

// ParseAtLeast reads an integer of at least low. For anything else, it returns
// the error that is passed as bad.
func ParseAtLeast(arg []byte, low int64, bad Error) (int, error) {
	n, ok := resp.ParseInt(arg)
	if !ok || n < low {
		return 0, bad
	}
	return int(n), nil
}

// parseNotBelow is ParseAtLeast for a command that has the usual error for what is
// no integer at all.
func parseNotBelow(arg []byte, low int64, tooLow Error) (int64, error) {
	n, err := ParseInt(arg)
	if err == nil && n < low {
		return 0, tooLow
	}
	return n, err
}

// parseUnsigned reads a number as C's strtoull does: it may have leading zeros and a
// sign, and a negative one wraps around.
func parseUnsigned(text []byte) (uint64, bool) {
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	if !negative {
		digits = bytes.TrimPrefix(digits, []byte("+"))
	}
	n, err := strconv.ParseUint(string(digits), 10, 64)
	if negative {
		n = -n
	}
	return n, err == nil
}

// count calls f on each item, and returns how many calls returned true.
func count[T any](items []T, f func(T) bool) int {
	n := 0
	for _, item := range items {
		if f(item) {
			n++
		}
	}
	return n
}

// CountTrue returns how many of the conditions hold.
func CountTrue(conditions ...bool) int {
	return count(conditions, func(holds bool) bool { return holds })
}

// parseChoice reads one of two keywords, and reports whether it is the second.
func parseChoice(arg []byte, first, second string) (bool, error) {
	if !Is(arg, first) && !Is(arg, second) {
		return false, ErrSyntax
	}
	return Is(arg, second), nil
}

// CloneArgs copies arguments that must outlive their request.
func CloneArgs(args [][]byte) [][]byte {
	clone, joined := make([][]byte, len(args)), bytes.Join(args, nil)
	for i, arg := range args {
		clone[i], joined = joined[:len(arg):len(arg)], joined[len(arg):]
	}
	return clone
}

// TotalLength returns the sum of the arguments' lengths.
func TotalLength(args [][]byte) (n int) {
	for _, arg := range args {
		n += len(arg)
	}
	return n
}

// beforeZero returns as much of b as Redis's C functions see.
func beforeZero(b []byte) []byte {
	b, _, _ = bytes.Cut(b, []byte{0})
	return b
}
