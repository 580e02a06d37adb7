package resp

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"
)

// maxFloat is the length of the longest text that AppendFloat appends.
const maxFloat = 32

// exactDigits is how many decimal digits always survive the trip through a float64.
const exactDigits = 15

// AppendFloat appends the fewest digits that read back as f. Like Redis, it uses
// an exponent only below 0.0001 and from 1e17 on.
func AppendFloat(dst []byte, f float64) []byte {
	switch size := math.Abs(f); {
	case size < 1e17 && f == float64(int64(f)):
		dst = slices.Grow(dst, maxDigits)
		return dst[:len(dst)+putInt(dst[len(dst):cap(dst)], int64(f))]
	case size < 1e17 && size >= 1e-4:
		return appendFraction(dst, f)
	case math.IsInf(f, 1):
		return append(dst, "inf"...)
	case math.IsInf(f, -1):
		return append(dst, "-inf"...)
	}
	return strconv.AppendFloat(dst, f, 'e', -1, 64)
}

// appendFraction is AppendFloat for a number that needs a point and no exponent. Most
// have few decimals, as prices do, and those need no search for the shortest form.
func appendFraction(dst []byte, f float64) []byte {
	const decimals, scale = 4, 1e4
	size := math.Abs(f)
	scaled := int64(size*scale + 0.5)
	if size >= 1e15/scale || float64(scaled)/scale != size { // see exactDigits
		return strconv.AppendFloat(dst, f, 'f', -1, 64)
	}
	if f < 0 {
		dst = append(dst, '-')
	}
	dst = slices.Grow(dst, exactDigits+1)
	point := len(dst) + putInt(dst[len(dst):cap(dst)], scaled/scale)
	dst = dst[:point+1+decimals]
	dst[point] = '.'
	putDigits(dst[point+1:], uint64(scaled))
	for dst[len(dst)-1] == '0' {
		dst = dst[:len(dst)-1]
	}
	return dst
}

// ParseFloat reads a number as Redis does, with C's strtod: "inf" and
// hexadecimal pass, but not NaN, spaces, or what a float64 cannot hold.
func ParseFloat(text []byte) (float64, bool) {
	f, inRange, ok := parseC(text)
	return f, ok && inRange
}

// ParseBound is ParseFloat for the end of a range, where Redis is more lenient:
// leading spaces and an empty text pass, and a number out of range is rounded.
func ParseBound(text []byte) (float64, bool) {
	if len(text) == 0 {
		return 0, true
	}
	if text[0] <= ' ' {
		text = bytes.TrimLeft(text, spaces)
	}
	f, _, ok := parseC(text)
	return f, ok
}

// parsePlain reads a number that has only digits, a point and a minus sign.
func parsePlain(text []byte) (f float64, ok bool) {
	digits, negative := text, len(text) > 0 && text[0] == '-'
	if negative {
		digits = text[1:]
	}
	var n int64
	count, decimals := len(digits), 0
	for i, b := range digits {
		switch {
		case b-'0' <= 9:
			n = n*10 + int64(b-'0')
		case b == '.' && count == len(digits):
			count, decimals = count-1, count-1-i
		default:
			return 0, false
		}
	}
	if count == 0 || count > exactDigits {
		f, err := strconv.ParseFloat(string(text), 64)
		return f, err == nil && f != 0 // 0 may be an underflow
	}
	f = float64(n) / float64(powersOfTen[decimals]) // both are exact, so this rounds only once
	if negative {
		f = -f
	}
	return f, true
}

func parseC(text []byte) (f float64, inRange, ok bool) {
	switch string(text) {
	case "-inf":
		return math.Inf(-1), true, true
	case "+inf":
		return math.Inf(1), true, true
	}
	if f, ok := parsePlain(text); ok {
		return f, true, true
	}
	number, exponentMarks := string(text), "eE"
	if bytes.ContainsAny(text, "xX") {
		exponentMarks = "pP"
		if !bytes.ContainsAny(text, exponentMarks) {
			number += "p0" // which Go demands and C does not
		}
	}
	f, err := strconv.ParseFloat(number, 64)
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(f) || bytes.ContainsRune(text, '_') {
		return 0, false, false
	}
	if i := bytes.IndexAny(text, exponentMarks); i >= 0 {
		text = text[:i]
	}
	underflow := f == 0 && len(bytes.Trim(text, "+-0.xX")) > 0
	return f, err == nil && !underflow, true
}

// Float appends a number, which in RESP2 is a bulk string.
func (o *Output) Float(f float64) {
	var buf [maxFloat]byte
	o.Number(AppendFloat(buf[:0], f))
}

// Number is Float for a number that is formatted already.
func (o *Output) Number(text []byte) {
	if !o.RESP3 {
		o.Bulk(text)
	} else if o.room(len(text) + framing) {
		free := o.free()
		free[0] = ','
		o.endLine(1 + copy(free[1:], text))
	}
}
