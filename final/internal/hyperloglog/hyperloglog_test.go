package hyperloglog

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sketchOf returns a sketch of the numbers from first up to, but not including, end.
func sketchOf(first, end int) Sketch {
	s := New()
	for i := first; i < end; i++ {
		if _, err := s.Add([]byte(strconv.Itoa(i))); err != nil {
			panic(err)
		}
	}
	return s
}

func registersOf(t *testing.T, sketches ...Sketch) *Union {
	t.Helper()
	var u Union
	for _, s := range sketches {
		require.NoError(t, u.Include(s))
	}
	return &u
}

// ranksOf reads the registers of a union one bit at a time.
func ranksOf(t *testing.T, sketches ...Sketch) (ranks [numRegisters]uint8) {
	t.Helper()
	r := &registersOf(t, sketches...).registers
	for bit := range numRegisters * registerBits {
		ranks[bit/registerBits] |= r[bit/8] >> (bit % 8) & 1 << (bit % registerBits)
	}
	return ranks
}

func TestDenseUnionOfAnyRanks(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{})
	a, b := sketchOf(0, 2000), sketchOf(0, 2000)
	_, _ = noise.Read(a[headerSize:])
	_, _ = noise.Read(b[headerSize:])
	want := ranksOf(t, a)
	for i, rank := range ranksOf(t, b) {
		want[i] = max(want[i], rank)
	}
	require.True(t, want == ranksOf(t, a, b))
}

// Redis raises one register after another, each with a search from the start.
func TestSparseMergeCutsRunsAsRaisingDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		sketches := [2]Sketch{New(), New()}
		for i := range 120 {
			_, err := sketches[i%2].raise(rng.IntN(50)+200*rng.IntN(2), uint8(1+rng.IntN(2)))
			require.NoError(t, err)
		}
		want := slices.Clone(sketches[0])
		for index, rank := range ranksOf(t, sketches[1]) {
			if rank > 0 {
				_, _ = want.raise(index, rank)
			}
		}
		require.NoError(t, sketches[0].Merge(registersOf(t, sketches[:]...)))
		require.Equal(t, want, sketches[0])
	}
}

func TestSeekFindsTheRunInAnyBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 2000 {
		s, want := New()[:headerSize], start
		for range 40 {
			s = append(s, byte(rng.Int())&^byte(valBit*rng.IntN(2)))
		}
		for r, size := decode(s[want.at:]); size > 0; r, size = decode(s[want.at:]) {
			if s.seek(start, want.first) != want || s.seek(start, want.first+r.length-1) != want {
				require.Failf(t, "the wrong run", "%v in %x", want, s)
			}
			want = cursor{want.at + size, want.at, want.first + r.length}
		}
	}
}

func TestEstimateIsWithinThreeStandardErrors(t *testing.T) {
	for _, n := range []int{0, 1, 10, 1000, 10_000, 50_000, 300_000} {
		s := sketchOf(0, n)
		count, err := s.Count()
		require.NoError(t, err)
		assert.InDelta(t, n, count, 3*0.0081*float64(n))
		assert.Equal(t, n > 1000, s.IsDense(), "with %d elements", n)
	}
}

// The registers are few and the ranks low, so that runs often split and join.
func TestRegistersAgreeWithAnArray(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 100 {
		s, model := New(), [numRegisters]uint8{}
		first := []int{0, 70, numRegisters - 40}[round%3]
		for range 80 {
			index, rank := first+rng.IntN(40), uint8(1+rng.IntN(2))
			if rng.IntN(100) == 0 {
				rank = uint8(maxValRank + rng.IntN(2))
			}
			raised, err := s.raise(index, rank)
			require.NoError(t, err)
			require.Equal(t, rank > model[index], raised)
			model[index] = max(model[index], rank)
		}
		require.True(t, model == ranksOf(t, s), "in round %d", round)
		var h histogram
		for _, rank := range model {
			h[rank]++
		}
		require.Equal(t, h.estimate(), registersOf(t, s).Count())
		require.Equal(t, slices.Max(model[:]) > maxValRank, s.IsDense())
	}
}

func TestMergeEqualsAddingBoth(t *testing.T) {
	for _, ends := range [][2]int{{10, 30}, {1000, 2000}, {10, 5000}, {5000, 5010}} {
		merged, other := sketchOf(0, ends[0]), sketchOf(ends[0]/2, ends[1])
		require.NoError(t, merged.Merge(registersOf(t, merged, other)))
		assert.True(t, *registersOf(t, sketchOf(0, ends[1])) == *registersOf(t, merged), "%v", ends)
	}
}

func TestCacheLastsUntilARegisterChanges(t *testing.T) {
	s := sketchOf(0, 3)
	s.Cache(3)
	for _, element := range []string{"2", "new"} {
		changed, err := s.Add([]byte(element))
		require.NoError(t, err)
		_, cached := s.Cached()
		assert.Equal(t, element == "new", changed)
		assert.Equal(t, !changed, cached)
	}
}

// Whatever the bytes, nothing panics. Every reader agrees on whether they are
// corrupt, and a sound sketch stays sound.
func FuzzSketch(f *testing.F) {
	header := string(New()[:headerSize])
	for _, runs := range []string{"", "\x7f", "\x7f\xff", "\x7f\xff\x80", "\x7f\xfe\x83", "\x80\x80\x7f\xfd", "\x7f\xff\x7f\xff"} {
		f.Add([]byte(header+runs), uint16(numRegisters-1), uint8(0))
	}
	f.Add([]byte(sketchOf(0, 50)), uint16(7), uint8(40))
	f.Add([]byte(sketchOf(0, 2000)), uint16(7), uint8(3))
	f.Add([]byte("HYLL"), uint16(0), uint8(0))
	f.Fuzz(func(t *testing.T, value []byte, index uint16, rank uint8) {
		s, err := Open(slices.Clone(value))
		if err != nil {
			return
		}
		index, rank = index%numRegisters, rank%maxRank+1
		var want Union
		count, corrupt := s.Count()
		require.Equal(t, corrupt, want.Include(s))
		_, err = s.raise(int(index), rank)
		if corrupt != nil {
			return
		}
		require.NoError(t, err)
		require.Equal(t, count, want.Count())
		want.registers.raise(int(index), rank)
		require.True(t, want.registers == registersOf(t, s).registers)
	})
}
