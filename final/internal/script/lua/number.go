package lua

import (
	"math"
	"strconv"
	"strings"
)

const (
	// PrintedDigits is how many significant digits a number has as a string.
	PrintedDigits = 14
	longestNumber = 32 // bytes of text
	// Spaces are the bytes that C's isspace accepts.
	Spaces = " \t\n\v\f\r"
)

// AppendNumber appends f as C's %g does with this many significant digits.
func AppendNumber(dst []byte, f float64, digits int) []byte {
	if math.Signbit(f) {
		dst, f = append(dst, '-'), -f
	}
	switch {
	case digits >= PrintedDigits && f < 1e14 && f == math.Trunc(f):
		return strconv.AppendInt(dst, int64(f), 10)
	case math.IsNaN(f):
		return append(dst, "nan"...)
	case math.IsInf(f, 0):
		return append(dst, "inf"...)
	}
	return strconv.AppendFloat(dst, f, 'g', digits, 64)
}

// ToString converts a string or a number.
func (v Value) ToString() (string, bool) {
	if v.IsNumber() {
		return v.String(), true
	}
	return v.Text(), v.IsString()
}

// ToNumber converts a number, or a string that holds one between any spaces.
func (v Value) ToNumber() (float64, bool) {
	if v.IsNumber() {
		return v.Float(), true
	}
	f, rest, ok := CutNumber(v.Text())
	if !ok || rest != "" {
		f, rest, ok = CutNumber(strings.Trim(UntilZero(v.Text()), Spaces))
	}
	return f, ok && rest == ""
}

// CutNumber is C's strtod: it reads the longest number that text starts with. That may be
// hexadecimal, "inf" or "nan". One that is too large becomes infinity.
func CutNumber(text string) (f float64, rest string, ok bool) {
	unsigned := cutSign(text)
	if rest, ok = cutWord(unsigned, "0x"); ok {
		rest, ok = cutDigits(rest, 16, "p")
	}
	hexadecimal := ok
	if !ok {
		rest, ok = cutDigits(unsigned, 10, "e")
	}
	for _, word := range [...]string{"infinity", "inf", "nan"} {
		if !ok {
			rest, ok = cutWord(unsigned, word)
		}
	}
	if !ok {
		return 0, text, false
	}
	number := unsigned[:len(unsigned)-len(rest)]
	if hexadecimal && !strings.ContainsAny(number, "pP") {
		number += "p0" // Go insists on the exponent
	}
	if f, _ = strconv.ParseFloat(number, 64); math.IsNaN(f) {
		f = math.Float64frombits(0x7ff8 << 48) // C's, and not Go's
	}
	if text[0] == '-' {
		f = -f
	}
	return f, rest, true
}

// cutDigits passes over digits, with any point and exponent.
func cutDigits(text string, base int, exponentLetter string) (rest string, ok bool) {
	rest = skipDigits(text, base)
	if fraction, ok := cutWord(rest, "."); ok {
		rest = skipDigits(fraction, base)
	}
	if mantissa := text[:len(text)-len(rest)]; mantissa == "" || mantissa == "." {
		return text, false
	}
	if exponent, ok := cutWord(rest, exponentLetter); ok {
		exponent = cutSign(exponent)
		if after := skipDigits(exponent, 10); len(after) < len(exponent) {
			rest = after
		}
	}
	return rest, true
}

func skipDigits(text string, base int) string {
	for text != "" && (text[0]-'0' < 10 || base == 16 && text[0]|0x20-'a' < 6) {
		text = text[1:]
	}
	return text
}

func cutSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

// cutWord is strings.CutPrefix in any letter case, for a word in lower case.
func cutWord(text, word string) (rest string, ok bool) {
	for i := range len(word) {
		if i == len(text) || text[i] != word[i] && (word[i] < 'a' || text[i]|0x20 != word[i]) {
			return text, false
		}
	}
	return text[len(word):], true
}

// Signed is C's cast to long. Neither C nor Go defines the result for a number out of
// range, so this gives that of x86-64, on every processor.
func Signed(f float64) int64 {
	if -(1<<63) <= f && f < 1<<63 {
		return int64(f)
	}
	return math.MinInt64
}

// Unsigned is the same for unsigned long.
func Unsigned(f float64) uint64 {
	if f >= 1<<63 {
		return uint64(Signed(f-(1<<63))) ^ 1<<63
	}
	return uint64(Signed(f))
}

// UntilZero returns as much of s as C takes for a string.
func UntilZero(s string) string {
	s, _, _ = strings.Cut(s, "\x00")
	return s
}
