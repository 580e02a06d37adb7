package countmin

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func item(i uint64) []byte { return strconv.AppendUint([]byte("item:"), i, 10) }

// counted returns a sketch in which item i was counted counts[i] times.
func counted(t testing.TB, width, depth int, counts ...uint64) *Sketch {
	s, err := New(width, depth)
	require.NoError(t, err)
	for i, n := range counts {
		s.Add(item(uint64(i)), n)
	}
	return s
}

func TestAgainstModel(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s := counted(t, 1+rng.IntN(60), 1+rng.IntN(5))
		model := make([]uint64, 100)
		for range 500 {
			i, n := rng.Uint64N(100), rng.Uint64N(1<<rng.IntN(33))
			model[i] += n
			estimate, changed := s.Add(item(i), n)
			require.Equal(t, n > 0, changed)
			require.Equal(t, s.Estimate(item(i)), estimate)
			require.GreaterOrEqual(t, uint64(estimate), min(model[i], Saturated))
		}
		assert.Equal(t, counted(t, s.width, s.depth, model...), s, "the order of a stream does not matter")
		decoded, err := Decode(s.AppendBinary(nil))
		require.NoError(t, err)
		assert.Equal(t, s, decoded)
	}
}

func TestBoundHoldsOnSkewedStream(t *testing.T) {
	const excess, total, items = 0.002, 100_000, 20_000
	for _, chance := range []float64{0.5, 0.1, 0.001} {
		width, depth := Dimensions(excess, chance)
		s, model := counted(t, width, depth), make([]uint32, items)
		zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.1, 1, items-1)
		for range total {
			i := zipf.Uint64()
			model[i]++
			s.Add(item(i), 1)
		}
		beyond := 0.0
		for i, n := range model {
			estimate := s.Estimate(item(uint64(i)))
			require.GreaterOrEqual(t, estimate, n)
			if estimate-n > excess*total {
				beyond++
			}
		}
		assert.LessOrEqual(t, beyond/items, chance)
	}
}

func TestSaturates(t *testing.T) {
	s := counted(t, 10, 2, math.MaxUint64)
	estimate, changed := s.Add(item(0), math.MaxUint64)
	assert.Equal(t, uint32(Saturated), estimate)
	assert.False(t, changed)
	assert.Equal(t, int64(math.MaxInt64), s.Total())
}

func TestDimensions(t *testing.T) {
	for in, want := range map[[2]float64][2]int{
		{0.001, 0.01}: {2000, 7}, {0.3, 0.5}: {7, 1}, {0.5, 0.125}: {4, 3}, {5e-324, 5e-324}: {MaxSize, 1074},
	} {
		width, depth := Dimensions(in[0], in[1])
		assert.Equal(t, want, [2]int{width, depth})
	}
	for in, want := range map[[2]int]error{
		{0, 1}: ErrDimensions, {1, 0}: ErrDimensions, {1, MaxDepth + 1}: ErrTooDeep,
		{MaxSize / 4, 1}: ErrTooLarge, {math.MaxInt/2 + 1, 4}: ErrTooLarge,
	} {
		_, err := New(in[0], in[1])
		assert.ErrorIs(t, err, want)
	}
}

func TestMergeEqualsCountingAllStreams(t *testing.T) {
	a, b := counted(t, 5, 3, 1, 2, 3, 0), counted(t, 5, 3, 0, 10, 20, 30)
	changed, err := a.Merge([]Term{{b, 1}, {a, 2}, {b, 2}, {counted(t, 5, 3, 99), 0}})
	require.NoError(t, err)
	assert.True(t, changed)
	assert.Equal(t, counted(t, 5, 3, 2, 34, 66, 90), a)
	changed, err = a.Merge([]Term{{a, 1}})
	require.NoError(t, err)
	assert.False(t, changed)
}

func TestRefusedMergeChangesNothing(t *testing.T) {
	s := counted(t, 50, 3, 1, 2, 4)
	before := s.Clone()
	for _, terms := range [][]Term{
		{{s, 1 << 30}}, {{s, 1 << 63}, {s, 1 << 63}}, {{s, 1}, {counted(t, 50, 3, Saturated), 1}},
	} {
		_, err := s.Merge(terms)
		assert.ErrorIs(t, err, ErrOverflow)
	}
	_, err := s.Merge([]Term{{s, 2}, {counted(t, 3, 50), 1}})
	assert.ErrorIs(t, err, ErrMismatch)
	assert.Equal(t, before, s)
}

func TestPinnedEncoding(t *testing.T) {
	s := counted(t, 3, 2)
	s.Add([]byte("a"), 1)
	s.Add([]byte("b"), 258)
	const want = "0103000000020000000301000000000000020100000000000001000000000000000100000002010000"
	assert.Equal(t, want, hex.EncodeToString(s.AppendBinary(nil)))
}

func TestDecodeRefusesDamage(t *testing.T) {
	good := counted(t, 3, 2, 5, 6).AppendBinary(nil)
	damaged := [][]byte{append(slices.Clone(good), 0)}
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 0x80
		damaged = append(damaged, good[:i], flipped)
	}
	for _, b := range damaged {
		_, err := Decode(b)
		assert.ErrorIs(t, err, ErrCorrupt, "%x", b)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(counted(f, 3, 2, 5, 6).AppendBinary(nil))
	f.Add(counted(f, 2, 1, 1<<40).AppendBinary(nil))
	f.Fuzz(func(t *testing.T, b []byte) {
		s, err := Decode(b)
		if err != nil {
			return
		}
		require.Equal(t, b, s.AppendBinary(nil))
		s.Add(b, 1)
		_, err = Decode(s.AppendBinary(nil))
		require.NoError(t, err)
	})
}
