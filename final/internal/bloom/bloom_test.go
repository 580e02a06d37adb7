package bloom

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func item(i int) []byte { return strconv.AppendInt([]byte("item:"), int64(i), 10) }

// filled returns a filter that has taken n items, numbered from 0, as new.
func filled(t testing.TB, o Options, n int) *Filter {
	f, err := New(o)
	for i := 0; err == nil && f.Items() < n; i++ {
		_, err = f.Add(item(i))
	}
	require.NoError(t, err)
	return f
}

// rateOfBits returns a bound on the chance that an absent item passes, from the bits that are set.
func rateOfBits(f *Filter) (total float64) {
	for _, l := range f.layers {
		rate := 1.0
		for slice := range slices.Chunk(l.bits, l.width) {
			rate *= float64(ones(slice)) / float64(64*l.width)
		}
		total += rate
	}
	return total
}

func TestAgainstModel(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f := filled(t, Options{Rate: 0.1, Capacity: 1 + rng.IntN(50), Expansion: 1 + rng.IntN(4)}, 0)
		model, taken := map[int]bool{}, 0
		for range 600 {
			i := rng.IntN(500)
			had := f.Has(item(i))
			require.True(t, had || !model[i], "a false negative")
			added, err := f.Add(item(i))
			require.NoError(t, err)
			require.Equal(t, !had, added)
			model[i] = true
			if added {
				taken++
			}
			if rng.IntN(50) == 0 {
				decoded, err := Decode(f.AppendBinary(nil))
				require.NoError(t, err)
				require.Equal(t, f, decoded)
				f = decoded
			}
		}
		assert.Equal(t, taken, f.Items())
		for i := range model {
			require.True(t, f.Has(item(i)))
		}
	}
}

func TestRateHoldsAfterGrowingHundredfold(t *testing.T) {
	for _, rate := range []float64{0.9, 0.5, 0.125, 0.01, 1.0 / 512, MinRate} {
		for _, capacity := range []int{1, 2, 7, 100} {
			for _, expansion := range []int{1, 2, 10} {
				o := Options{rate, capacity, expansion}
				assert.LessOrEqual(t, rateOfBits(filled(t, o, 100*capacity)), rate, "%+v", o)
			}
		}
	}
}

// A power of two is the hardest rate, because rounding up the slices adds nothing.
func TestRateHoldsWhenFull(t *testing.T) {
	for _, rate := range []float64{0.5, 1.0 / 16, 1.0 / 1024} {
		for _, capacity := range []int{1, 42, 170, 682, 2730, 50_000} {
			o := Options{rate, capacity, NonScaling}
			assert.LessOrEqual(t, rateOfBits(filled(t, o, capacity)), rate, "%+v", o)
		}
	}
}

func TestAbsentItemsPassAsOftenAsTheBitsSay(t *testing.T) {
	const absent = 30_000
	for _, o := range []Options{{0.01, 1, 1}, {0.03125, 500, 1}, {0.01, 1000, 2}} {
		f, passed := filled(t, o, 100*o.Capacity), 0
		for i := range absent {
			if f.Has(item(-1 - i)) {
				passed++
			}
		}
		expected := rateOfBits(f) * absent
		assert.InDelta(t, expected, passed, 1+5*math.Sqrt(expected), "%+v", o)
		assert.LessOrEqual(t, float64(passed)/absent, o.Rate, "%+v", o)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for o, want := range map[Options]error{
		{0, 1, 2}: ErrOptions, {1, 1, 2}: ErrOptions, {math.NaN(), 1, 2}: ErrOptions, {0.1, 0, 2}: ErrOptions,
		{0.1, 1, -1}: ErrOptions, {0.1, 1, MaxExpansion + 1}: ErrOptions,
		{0.01, 400_000_000, 2}: ErrTooLarge, {0.01, math.MaxInt/2 + 1, 2}: ErrTooLarge, {0.01, math.MaxInt, 2}: ErrTooLarge,
	} {
		_, err := New(o)
		assert.ErrorIs(t, err, want, "%+v", o)
	}
}

func TestRefusedGrowthChangesNothing(t *testing.T) {
	for want, f := range map[error]*Filter{
		ErrFull:     filled(t, Options{1e-9, 10, NonScaling}, 10),
		ErrLayers:   filled(t, Options{MinRate, 1, 1}, MaxLayers),
		ErrTooLarge: filled(t, Options{1e-9, 5000, MaxExpansion}, 5000),
	} {
		before := f.Clone()
		_, err := f.Add(item(-1))
		assert.ErrorIs(t, err, want)
		_, err = f.Add(item(0))
		assert.NoError(t, err, "an old item needs no room")
		assert.Equal(t, before, f)
		assert.LessOrEqual(t, f.layers[f.Layers()-1].slices, positionsPerLayer)
	}
}

func TestPinnedEncoding(t *testing.T) {
	f := filled(t, Options{0.1, 1, 2}, 0)
	for _, item := range []string{"a", "b"} {
		_, err := f.Add([]byte(item))
		require.NoError(t, err)
	}
	const want = "6c5363541025847ddce07c1941b8175f59ad221a275a59ec9c9aa8c1506125ad"
	assert.Equal(t, want, fmt.Sprintf("%x", sha256.Sum256(f.AppendBinary(nil))))
}

func TestDecodeRefusesDamage(t *testing.T) {
	good := filled(t, Options{0.1, 2, 2}, 3).AppendBinary(nil)
	with := func(offset int, n uint64) []byte {
		b := slices.Clone(good)
		binary.LittleEndian.PutUint64(b[offset:], n)
		return b
	}
	damaged := [][]byte{
		append(slices.Clone(good), 0), append([]byte{version + 1}, good[1:]...),
		with(1, math.Float64bits(math.NaN())), with(9, 0), with(9, 300_000_000), with(17, NonScaling),
		with(25, 2), with(25, 7), with(25, 1<<63), with(headerSize, math.MaxUint64),
	}
	for n := range good {
		damaged = append(damaged, good[:n])
	}
	for i, b := range damaged {
		_, err := Decode(b)
		assert.ErrorIs(t, err, ErrCorrupt, "case %d", i)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(filled(f, Options{0.1, 1, 2}, 3).AppendBinary(nil))
	f.Add(filled(f, Options{0.5, 2, NonScaling}, 0).AppendBinary(nil))
	f.Fuzz(func(t *testing.T, b []byte) {
		filter, err := Decode(b)
		if err != nil {
			return
		}
		require.Equal(t, b, filter.AppendBinary(nil))
		require.Less(t, len(b), filter.Size())
		_, err = filter.Add(b)
		require.Equal(t, err == nil, filter.Has(b))
	})
}
