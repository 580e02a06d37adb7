package bitmap

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// digits is the model: a bitmap as a text of 0s and 1s.
func digits(s []byte) string {
	var text strings.Builder
	for _, b := range s {
		fmt.Fprintf(&text, "%08b", b)
	}
	return text.String()
}

// randomBitmap has long stretches of equal bits, for Find to skip.
func randomBitmap(rng *rand.Rand, n int) []byte {
	s := slices.Repeat([]byte{byte(-rng.IntN(2))}, n)
	for range rng.IntN(n + 1) {
		s[rng.IntN(n)] = byte(rng.Int())
		if rng.IntN(3) == 0 {
			break
		}
	}
	return s
}

func TestCountAndFind(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		s := randomBitmap(rng, rng.IntN(3*stretch)>>rng.IntN(12))
		to := rng.Int64N(8*int64(len(s)) + 1)
		from := rng.Int64N(to + 1)
		part := digits(s)[from:to]
		require.EqualValues(t, strings.Count(part, "1"), Count(s, from, to), "%x from %d to %d", s, from, to)
		for bit := range byte(2) {
			want := int64(strings.IndexByte(part, '0'+bit))
			if want >= 0 {
				want += from
			}
			require.Equal(t, want, Find(s, bit, from, to), "%d in %x from %d to %d", bit, s, from, to)
		}
	}
}

func TestFormulas(t *testing.T) {
	tests := []struct {
		name    string
		formula Formula
		others  int
		model   func(a, b, c byte) byte
	}{
		{"Not", Not, 0, func(a, _, _ byte) byte { return ^a }},
		{"And of one", Fold(And), 0, func(a, _, _ byte) byte { return a }},
		{"And", Fold(And), 2, func(a, b, c byte) byte { return a & b & c }},
		{"Or", Fold(Or), 2, func(a, b, c byte) byte { return a | b | c }},
		{"Xor", Fold(Xor), 2, func(a, b, c byte) byte { return a ^ b ^ c }},
	}
	rng := rand.New(rand.NewPCG(1, 2))
	noise := rand.NewChaCha8([32]byte{})
	for _, test := range tests {
		for range 300 {
			var sources, padded [3][]byte
			n := 0
			for i := range 1 + test.others {
				sources[i] = make([]byte, rng.IntN(3*stretch)>>rng.IntN(8))
				_, _ = noise.Read(sources[i])
				n = max(n, len(sources[i]))
			}
			for i, source := range sources {
				padded[i] = slices.Concat(source, make([]byte, n))
			}
			want, dst := make([]byte, n), make([]byte, n)
			for i := range want {
				want[i], dst[i] = test.model(padded[0][i], padded[1][i], padded[2][i]), 0xaa
			}
			if rng.IntN(2) == 0 {
				sources[0] = append(dst[:0], sources[0]...)
			}
			test.formula(dst, sources[0], test.others, func(i int) []byte { return sources[1+i] })
			require.Equal(t, want, dst, test.name)
		}
	}
}

func randomField(rng *rand.Rand) Field {
	f := Field{Offset: rng.Int64N(24), Width: 1 + rng.IntN(64)}
	f.Signed = f.Width == 64 || rng.IntN(2) == 0
	return f
}

// modelRange returns a field's smallest value, and how many values it has.
func modelRange(f Field) (smallest, size *big.Int) {
	smallest, size = new(big.Int), new(big.Int).Lsh(big.NewInt(1), uint(f.Width))
	if f.Signed {
		smallest.Div(size, big.NewInt(-2))
	}
	return smallest, size
}

func modelWrap(f Field, value *big.Int) int64 {
	smallest, size := modelRange(f)
	n := new(big.Int).Sub(value, smallest)
	return n.Mod(n, size).Add(n, smallest).Int64()
}

func TestFieldChangesOnlyItsOwnBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 3000 {
		f, value := randomField(rng), rng.Uint64()
		s := randomBitmap(rng, BytesFor(f.End())+rng.IntN(2))
		want := digits(s)[:f.Offset] + fmt.Sprintf("%064b", value)[64-f.Width:] + digits(s)[f.End():]
		f.Set(s, int64(value))
		require.Equal(t, want, digits(s), "%+v", f)
		require.Equal(t, modelWrap(f, new(big.Int).SetUint64(value)), f.Get(s), "%+v", f)

		short := s[:rng.IntN(len(s))]
		require.Equal(t, f.Get(slices.Concat(short, make([]byte, 12))), f.Get(short), "%+v beyond the end", f)
	}
}

func TestAddOverflows(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for range 10_000 {
		f := randomField(rng)
		old := modelWrap(f, big.NewInt(int64(rng.Uint64())))
		increment := int64(rng.Uint64()) >> (rng.IntN(2) * rng.IntN(64))
		sum := new(big.Int).Add(big.NewInt(old), big.NewInt(increment))
		smallest, size := modelRange(f)
		largest := new(big.Int).Add(smallest, size.Sub(size, big.NewInt(1)))
		clamped := slices.SortedFunc(slices.Values([]*big.Int{smallest, sum, largest}), (*big.Int).Cmp)[1]

		wrapped, _ := f.Add(old, increment, Wrap)
		saturated, _ := f.Add(old, increment, Saturate)
		_, fits := f.Add(old, increment, Fail)
		require.Equal(t, modelWrap(f, sum), wrapped, "%+v: %d + %d", f, old, increment)
		require.Equal(t, clamped.Int64(), saturated, "%+v: %d + %d", f, old, increment)
		require.Equal(t, clamped.Cmp(sum) == 0, fits, "%+v: %d + %d", f, old, increment)
	}
}
