package longdouble

import (
	"bytes"
	"math/big"
	"math/bits"
)

const (
	// maxLen is the length of the longest text that Redis takes for a number.
	maxLen = 5*1024 - 1

	// maxScale bounds a written exponent. Not even maxLen hexadecimal digits
	// can bring a larger one back into range.
	maxScale = -minExp + 4*maxLen

	// So many digits fit in 128 bits, and 5 to the power of so many places fits in 64.
	shortDigits, shortPlaces = 38, 27
)

// Parse returns the Float nearest to text, and whether Redis accepts text. If not,
// the Float is 0.
//
// After an optional sign, it takes a decimal number (1.5e3), a hexadecimal one
// (0x1.8p3), "inf" or "infinity", in either case. It refuses white space, NaN,
// 5,120 bytes or more, and a number that would round to infinity or, without
// being zero, to zero.
func Parse(text []byte) (f Float, ok bool) {
	if len(text) > maxLen {
		return f, false
	}
	text, negative := cutSign(text)
	var n numeral
	switch {
	case !n.read(text):
		if bytes.EqualFold(text, []byte("inf")) || bytes.EqualFold(text, []byte("infinity")) {
			f, ok = infinity, true
		}
	case n.base == 10 && len(n.whole)+len(n.fraction)+max(n.exp, 0) <= shortDigits && -n.exp <= shortPlaces:
		f, ok = n.short(), true
	default:
		f, ok = n.long()
	}
	if !ok {
		return Float{}, false
	}
	f.negative = negative
	return f, true
}

// numeral is a number as it is written. Its digits, without the point, are to be
// multiplied by 10^exp or, if they are hexadecimal, by 2^exp.
type numeral struct {
	whole, fraction []byte
	base, exp       int
}

// read takes an unsigned number apart, and reports whether s is one.
func (n *numeral) read(s []byte) bool {
	base, marker, expOfPlace := 10, byte('e'), 1
	if len(s) > 1 && s[0] == '0' && s[1]|lowerCase == 'x' {
		s, base, marker, expOfPlace = s[2:], 16, 'p', 4
	}
	n.whole, s = cutDigits(s, base)
	if len(s) > 0 && s[0] == '.' {
		n.fraction, s = cutDigits(s[1:], base)
	}
	exp, ok := 0, len(s) == 0
	if !ok && s[0]|lowerCase == marker {
		exp, ok = parseExponent(s[1:])
	}
	n.base, n.exp = base, exp-expOfPlace*len(n.fraction)
	return ok && len(n.whole)+len(n.fraction) > 0
}

// short converts an everyday decimal. To divide by 10 is to divide by 5, and to
// take one from the exponent.
func (n *numeral) short() Float {
	var x uint128
	for _, digits := range [...][]byte{n.whole, n.fraction} {
		for _, digit := range digits {
			x = x.times(10).plus(uint128{lo: uint64(digit - '0')})
		}
	}
	for ; n.exp > 0; n.exp-- {
		x = x.times(10)
	}
	x, shift := x.normalized()
	power := uint64(1)
	for range -n.exp {
		power *= 5
	}
	// Both have their top bit set, so x × 2^62 / power has 126 or 127 bits.
	scale := bits.LeadingZeros64(power)
	power <<= scale
	hi, rest := bits.Div64(x.hi>>2, x.hi<<62|x.lo>>2, power)
	lo, rest := bits.Div64(rest, x.lo<<62, power)
	return nearest(uint128{hi, lo | sticky(rest)}, n.exp-shift+scale-62)
}

// long converts any numeral, and reports whether it is in range. It works on exact
// integers and rounds once: big.Float's own parser rounds the power too, which can
// change the last bit.
func (n *numeral) long() (Float, bool) {
	digits, _ := new(big.Int).SetString(string(n.whole)+string(n.fraction), n.base)
	if digits.Sign() == 0 {
		return Float{}, true
	}
	power := big.NewInt(10)
	if n.base == 16 {
		power = big.NewInt(2)
	}
	// A huge exponent is refused before its power is computed.
	if atLeast := n.exp * (power.BitLen() - 1); atLeast > maxExp || digits.BitLen()+atLeast < minExp-1 {
		return Float{}, false
	}
	power.Exp(power, big.NewInt(int64(max(n.exp, -n.exp))), nil)
	x := new(big.Float).SetPrec(precision)
	if n.exp >= 0 {
		x.SetInt(power.Mul(power, digits))
	} else {
		x.Quo(new(big.Float).SetInt(digits), new(big.Float).SetInt(power))
	}
	order := x.Cmp(halfSmallest)
	underflows := order < 0 || order == 0 && x.Acc() != big.Below
	f := Float{exp: x.MantExp(nil) - precision}
	f.mantissa, _ = x.SetMantExp(x, -f.exp).Uint64()
	return f, !f.IsInf() && !underflows
}

// halfSmallest is the largest number that rounds to zero.
var halfSmallest = new(big.Float).SetMantExp(big.NewFloat(1), minExp-1)

// parseExponent reads a signed decimal of any length, clamped to ±maxScale.
func parseExponent(s []byte) (exp int, ok bool) {
	s, negative := cutSign(s)
	digits, rest := cutDigits(s, 10)
	for _, digit := range digits {
		exp = min(10*exp+int(digit-'0'), maxScale)
	}
	if negative {
		exp = -exp
	}
	return exp, len(digits) > 0 && len(rest) == 0
}

// lowerCase is the bit that makes an ASCII letter small.
const lowerCase = 'a' - 'A'

func cutDigits(s []byte, base int) (digits, rest []byte) {
	n := 0
	for n < len(s) && (s[n]-'0' < 10 || base == 16 && (s[n]|lowerCase)-'a' < 6) {
		n++
	}
	return s[:n], s[n:]
}

func cutSign(s []byte) (rest []byte, negative bool) {
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		return s[1:], s[0] == '-'
	}
	return s, false
}
