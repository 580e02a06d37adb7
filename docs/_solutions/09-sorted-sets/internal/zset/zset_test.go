package zset_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/zset"
)

// churned returns a sorted set and a map that have had the same random changes.
func churned(t *testing.T) (*zset.Set, map[string]float64) {
	rng := rand.New(rand.NewPCG(9, 2))
	s, model := zset.New(), map[string]float64{}
	for step := range 3000 {
		member := strconv.Itoa(rng.IntN(200))
		if rng.IntN(3) > 0 {
			model[member] = float64(rng.IntN(20))
			s.Put(member, model[member])
		} else {
			_, found := model[member]
			require.Equal(t, found, s.Remove(member), "step %d: Remove(%q)", step, member)
			delete(model, member)
		}
		require.Equal(t, len(model), s.Len(), "step %d: Len after a change to %q", step, member)
	}
	return s, model
}

func TestScores(t *testing.T) {
	s, model := churned(t)
	for i := range 200 {
		want, wantFound := model[strconv.Itoa(i)]
		got, found := s.Score(strconv.Itoa(i))
		require.Equal(t, wantFound, found, "whether Score finds member %d", i)
		require.Equal(t, want, got, "the score of member %d", i)
	}
}

func TestRankAndRange(t *testing.T) {
	s, model := churned(t)
	all := s.Range(0, s.Len())
	for i, e := range all {
		require.Equal(t, model[e.Member], e.Score, "the score of %q at rank %d: is an old element left in the list?", e.Member, i)
		require.True(t, i == 0 || all[i-1].Less(e), "rank %d is out of order", i)
		rank, found := s.Rank(e.Member)
		require.True(t, found, "Range has %q, but Rank does not find it", e.Member)
		require.Equal(t, i, rank, "Rank(%q)", e.Member)
	}
	require.Zero(t, len(model)-len(all), "members that Range leaves out")
	_, found := s.Rank("missing")
	require.False(t, found)
}

func TestBelowScore(t *testing.T) {
	s, model := churned(t)
	for limit := -1.0; limit <= 20; limit += 0.5 {
		below, equal := 0, 0
		for _, score := range model {
			if score < limit {
				below++
			} else if score == limit {
				equal++
			}
		}
		require.Equal(t, below, s.BelowScore(limit, false), "BelowScore(%v, false)", limit)
		require.Equal(t, below+equal, s.BelowScore(limit, true), "BelowScore(%v, true)", limit)
	}
}
