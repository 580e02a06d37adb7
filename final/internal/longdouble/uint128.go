package longdouble

import "math/bits"

// uint128 is a result before it is rounded. An operation that drops any ones sets the
// lowest bit, the sticky bit, so that rounding can tell a half from a little more.
type uint128 struct {
	hi, lo uint64
}

func sticky(dropped uint64) uint64 {
	return min(dropped, 1)
}

func (x uint128) plus(y uint128) uint128 {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return uint128{x.hi + y.hi + carry, lo}
}

func (x uint128) times(n uint64) uint128 {
	hi, lo := bits.Mul64(x.lo, n)
	return uint128{x.hi*n + hi, lo}
}

func (x uint128) shiftedRight(n int) uint128 {
	if n > 64 {
		x, n = uint128{lo: x.hi | sticky(x.lo)}, min(n-64, 64)
	}
	return uint128{x.hi >> n, x.hi<<(64-n) | x.lo>>n | sticky(x.lo<<(64-n))}
}

// normalized shifts x left until its top bit is set, and says how far that was.
func (x uint128) normalized() (uint128, int) {
	if x.hi == 0 {
		n := bits.LeadingZeros64(x.lo)
		return uint128{hi: x.lo << n}, 64 + n
	}
	n := bits.LeadingZeros64(x.hi)
	return uint128{x.hi<<n | x.lo>>(64-n), x.lo << n}, n
}

// rounded returns x / 2^64 as the nearest integer, or the even one of two.
func (x uint128) rounded() uint64 {
	const half = 1 << 63
	if x.lo > half || x.lo == half && x.hi%2 == 1 {
		return x.hi + 1
	}
	return x.hi
}
