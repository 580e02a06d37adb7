package fixedhash

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
)

// TestPinnedValues guards the sketches that are on disk: if it fails, they have
// become unreadable.
func TestPinnedValues(t *testing.T) {
	for _, pin := range []struct {
		item      string
		sum       Sum
		positions [3]int
	}{
		{"", Sum{0x48218226ff3cd4bf, 0xa8871e3718ca0053}, [3]int{203, 934, 290}},
		{"\x00", Sum{0x445018e305810b78, 0xbcb886694e8aeae2}, [3]int{92, 516, 874}},
		{"a", Sum{0xda392e041ecc1abe, 0x2d1f934dace90c55}, [3]int{670, 491, 39}},
		{"12345678", Sum{0x66fb43a3019f5eec, 0x5ef14b2f2b0dfc0c}, [3]int{543, 206, 275}},
		{"a longer item, \xff included", Sum{0xbb8d502c0a17e44b, 0xb55d1102ec5f2a04}, [3]int{169, 352, 819}},
	} {
		sum := Of([]byte(pin.item))
		assert.Equal(t, pin.sum, sum, "%q", pin.item)
		for i, want := range pin.positions {
			assert.Equal(t, want, sum.Position(i, 1000), "%q", pin.item)
		}
	}
}

// TestPositionsAreIndependent uses a tiny table, where a third position that
// followed from the first two would leave most triples unused.
func TestPositionsAreIndependent(t *testing.T) {
	const n, each = 8, 400
	var triples [n * n * n]int
	for i := range len(triples) * each {
		sum := Of([]byte("user:" + strconv.Itoa(i)))
		triples[(sum.Position(0, n)*n+sum.Position(1, n))*n+sum.Position(2, n)]++
	}
	for _, seen := range triples {
		assert.InDelta(t, each, seen, 100) // five standard deviations
	}
}
