package zset

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAgainstMap(t *testing.T) {
	for _, members := range []int{20, 600} {
		rng := rand.New(rand.NewPCG(1, 2))
		s, model := New(), map[string]float64{}
		for step := range 4000 {
			name := strconv.Itoa(rng.IntN(members))
			old, present := model[name]
			score, found := s.Score([]byte(name))
			require.Equal(t, present, found)
			require.Equal(t, old, score)
			if rng.IntN(4) > 0 {
				model[name] = float64(rng.IntN(30))
				s.Put([]byte(name), model[name])
			} else {
				delete(model, name)
				require.Equal(t, present, s.Remove([]byte(name)))
			}
			if b, ok := s.Packed(); ok {
				s.View(b)
			}
			if step%500 == 499 {
				from := rng.IntN(s.Len())
				to := from + rng.IntN(s.Len()-from+1)
				requireEqual(t, model, s.Slice(0, s.Len()))
				for e := range s.Range(from, to) {
					delete(model, string(e.Member))
				}
				s.RemoveRange(from, to)
				requireEqual(t, model, s)
				requireEqual(t, model, s.Clone())
				shuffled := slices.Collect(s.All())
				rng.Shuffle(len(shuffled), reflect.Swapper(shuffled))
				requireEqual(t, model, Collect(shuffled))
			}
		}
	}
}

func TestSnapshotKeepsARemovedRange(t *testing.T) {
	s := New()
	for i := range 1000 {
		s.Put([]byte(strconv.Itoa(i)), float64(i))
	}
	emitted := 0
	snapshot := s.StartSnapshot(func(elements []Element) { emitted += len(elements) })
	s.RemoveRange(1, 900)
	require.False(t, snapshot.Continue(10_000))
	require.Equal(t, 1000, emitted)
}

func TestScanGoesOnAfterARangeIsRemoved(t *testing.T) {
	s := New()
	for i := range 5000 {
		s.Put([]byte(strconv.Itoa(i)), float64(i))
	}
	seen := map[string]bool{}
	visit := func(e Element) { seen[string(e.Member)] = true }
	cursor := s.Scan(0, 2000, visit)
	s.RemoveRange(0, 4000)
	for cursor != 0 {
		cursor = s.Scan(cursor, 10, visit)
	}
	require.Equal(t, 1000, s.Len())
	for e := range s.All() {
		require.True(t, seen[string(e.Member)], "%s", e.Member)
	}
}

func requireEqual(t *testing.T, model map[string]float64, s *Set) {
	all, scanned := slices.Collect(s.All()), map[string]float64{}
	require.Len(t, all, len(model))
	for i, e := range all {
		rank, _ := s.Rank(e.Member)
		require.Equal(t, i, rank)
		require.Equal(t, model[string(e.Member)], e.Score)
		require.True(t, i == 0 || all[i-1].Less(e))
	}
	visit := func(e Element) { scanned[string(e.Member)] = e.Score }
	for cursor := s.Scan(0, 10, visit); cursor != 0; {
		cursor = s.Scan(cursor, 10, visit)
	}
	require.Equal(t, model, scanned)
}
