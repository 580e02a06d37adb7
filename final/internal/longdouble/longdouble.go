// Package longdouble does the arithmetic of INCRBYFLOAT and HINCRBYFLOAT, with
// the same digits as Redis 7.0 on x86-64.
//
// Redis adds in C's long double, which there has a 64-bit mantissa, and prints
// 17 decimals. The 11 bits that it has over a float64 usually push the rounding
// error out of sight: 0.1 + 0.2 gives 0.3, where a float64 gives
// 0.30000000000000004. Go has no such type, so this package does what the hardware
// does: it works out each result to 128 bits, and rounds that to 64.
//
// Numbers below 2^-16382 keep all 64 bits here, where the hardware drops some.
// Seventeen decimals cannot show the difference.
package longdouble

import (
	"bytes"
	"math/big"
	"math/bits"
	"strconv"
)

const (
	precision = 64     // bits in the mantissa
	maxExp    = 16384  // every finite number is below 2^maxExp
	minExp    = -16445 // the smallest positive number is 2^minExp

	decimals uint64 = 1e17 // a fraction times this has the digits that are printed
)

// A Float is an 80-bit floating-point number: mantissa × 2^exp. It may be infinite
// but is never NaN. The zero value is 0.
type Float struct {
	mantissa uint64 // its top bit is set, unless it is 0
	exp      int
	negative bool
}

var infinity = Float{mantissa: 1 << 63, exp: maxExp}

// nearest returns the Float nearest to x × 2^exp.
func nearest(x uint128, exp int) Float {
	if x == (uint128{}) {
		return Float{}
	}
	x, shift := x.normalized()
	mantissa, exp := x.rounded(), exp-shift+64
	if mantissa == 0 { // it was rounded up to 2^64
		return Float{mantissa: 1 << 63, exp: exp + 1}
	}
	return Float{mantissa: mantissa, exp: exp}
}

// IsInf reports whether f is positive or negative infinity.
func (f Float) IsInf() bool {
	return f.exp+precision > maxExp
}

// Add returns f + g, rounded to the nearest Float, and whether that is finite.
func (f Float) Add(g Float) (sum Float, finite bool) {
	if f.mantissa == 0 || g.mantissa != 0 && (f.exp < g.exp || f.exp == g.exp && f.mantissa < g.mantissa) {
		f, g = g, f // f is the further from zero
	}
	if g.mantissa == 0 || f.IsInf() {
		return f, !f.IsInf()
	}
	x := uint128{hi: f.mantissa}.shiftedRight(1) // this leaves room for a carry
	y := uint128{hi: g.mantissa}.shiftedRight(1 + f.exp - g.exp)
	if f.negative != g.negative {
		y = uint128{^y.hi, ^y.lo}.plus(uint128{lo: 1})
	}
	sum = nearest(x.plus(y), f.exp-63)
	sum.negative = f.negative
	return sum, !sum.IsInf()
}

// Append appends f to dst, rounded to 17 decimals, with no exponent and no
// trailing zeros after the point. Whatever rounds to zero prints as "0", and
// the infinities print as "inf" and "-inf".
func (f Float) Append(dst []byte) []byte {
	whole, fraction := f.split()
	if f.negative && (whole > 0 || fraction > 0) {
		dst = append(dst, '-')
	}
	switch {
	case f.IsInf():
		return append(dst, "inf"...)
	case f.exp > 0:
		n := new(big.Int).SetUint64(whole)
		return n.Lsh(n, uint(f.exp)).Append(dst, 10)
	}
	dst = strconv.AppendUint(dst, whole, 10)
	if fraction == 0 {
		return dst
	}
	point := len(dst)
	dst = strconv.AppendUint(dst, decimals+fraction, 10) // a leading 1 keeps the zeros after it
	dst[point] = '.'
	return bytes.TrimRight(dst, "0")
}

// split returns the mantissa's part before the point, and the rest as 17 decimals.
func (f Float) split() (whole, fraction uint64) {
	if f.exp >= 0 {
		return f.mantissa, 0
	}
	whole = f.mantissa >> -f.exp
	rest := f.mantissa << max(precision+f.exp, 0) // the bits after the point
	hi, lo := bits.Mul64(rest, decimals)
	fraction = uint128{hi, lo}.shiftedRight(max(-f.exp-precision, 0)).rounded()
	return whole + fraction/decimals, fraction % decimals
}
