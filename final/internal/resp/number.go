package resp

import (
	"math"
	"math/bits"
)

// maxDigits is the number of digits in the largest int64.
const maxDigits = 19

// ParseInt reads an integer as strictly as Redis does: only in the one way
// that it would be printed, so not "+1", "01" or "-0".
func ParseInt(text []byte) (int64, bool) {
	digits, negative := text, len(text) > 0 && text[0] == '-'
	if negative {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > maxDigits || (digits[0] == '0' && len(text) > 1) {
		return 0, false
	}
	var n uint64
	for _, digit := range digits {
		digit -= '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + uint64(digit)
	}
	if negative {
		return -int64(n), n <= -math.MinInt64
	}
	return int64(n), n <= math.MaxInt64
}

// powersOfTen are all that a uint64 can hold. A float64 holds them exactly too.
var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// putInt writes n in decimal, and returns its length. It counts the digits first, so
// that each goes straight to its place, where strconv would copy them from a buffer.
func putInt(dst []byte, n int64) (length int) {
	size := uint64(n)
	if n < 0 {
		dst[0], size, length = '-', -size, 1
	}
	digits := bits.Len64(size) * 1233 >> 12 // 1233/4096 is about log10(2), so this is at most one short
	if size|1 >= powersOfTen[digits] {
		digits++
	}
	putDigits(dst[length:length+digits], size)
	return length + digits
}

// putDigits fills dst with the last digits of n, two at a time.
func putDigits(dst []byte, n uint64) {
	i := len(dst)
	for ; i >= 2; i -= 2 {
		pair := byte(n % 100)
		dst[i-2], dst[i-1] = '0'+pair/10, '0'+pair%10
		n /= 100
	}
	if i == 1 {
		dst[0] = '0' + byte(n%10)
	}
}
