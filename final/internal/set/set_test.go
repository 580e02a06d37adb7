package set

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func sorted(members [][]byte) []string {
	var out []string
	for _, member := range members {
		out = append(out, string(member))
	}
	slices.Sort(out)
	return out
}

// numbers returns the set of n numbers that start at first.
func numbers(first, n int) *Set {
	s := New()
	for i := range n {
		s.Add([]byte(strconv.Itoa(first + i)))
	}
	return s
}

func TestAgainstMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	rare := []string{
		"", "a", "07", "-0", "+1", "32768", "-32769", "2147483648",
		strconv.Itoa(math.MinInt64), strconv.Itoa(math.MaxInt64), "9223372036854775808",
	}
	for round := range 60 {
		s, model, span := New(), map[string]bool{}, 2<<(round%11)
		for range 4 * span {
			member := strconv.Itoa(rng.IntN(span) - span/2)
			if rng.IntN(2*span) == 0 {
				member = rare[rng.IntN(len(rare))]
			}
			require.Equal(t, model[member], s.Has([]byte(member)))
			switch op := rng.IntN(8); {
			case op == 0 && s.Len() > 0:
				i := rng.IntN(s.Len())
				delete(model, string(s.At(i).Spell(nil)))
				s.RemoveAt(i)
			case op == 1:
				require.Equal(t, model[member], s.Remove([]byte(member)))
				delete(model, member)
			default:
				require.Equal(t, !model[member], s.Add([]byte(member)))
				model[member] = true
			}
			if b, ok := s.Packed(); ok {
				s.View(b)
			}
		}
		require.Equal(t, slices.Sorted(maps.Keys(model)), sorted(slices.Collect(s.Clone().All())))
	}
}

// The store views one set after another in the same Set, and keeps the one that grows large.
func TestASetOfTextKeepsNothingOfEarlierIntegers(t *testing.T) {
	text := New()
	text.Add([]byte("a"))
	packed, _ := text.Packed()
	for _, next := range [][]byte{nil, packed} {
		s := New()
		s.Add([]byte("1"))
		s.Scan(0, 1, func([]byte) {})
		s.View(next)
		s.Add([]byte("b"))
		require.Nil(t, s.digits)
		require.Nil(t, s.ints.b)
	}
}
