package stream

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNextIDAlwaysGrows(t *testing.T) {
	s := New()
	for _, step := range []struct {
		now  int64
		want string
	}{{5, "5-0"}, {5, "5-1"}, {7, "7-0"}, {6, "7-1"}} {
		id := s.NextID(step.now)
		require.Equal(t, step.want, id.String(), "at the time %d", step.now)
		require.True(t, s.Add(Entry{ID: id}))
	}
	require.True(t, s.Add(Entry{ID: ID{Ms: 7, Seq: math.MaxUint64}}))
	assert.Equal(t, "8-0", s.NextID(7).String())
}

// The model is a list of IDs, which it searches from the start.
func TestAgainstModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s, last := New(), ID{}
	var model []ID
	near := func() ID { return ID{Ms: random.Uint64N(last.Ms + 3), Seq: random.Uint64N(3)} }
	find := func(count int, wanted func(ID) bool) (found []ID) {
		for _, id := range model {
			if wanted(id) && len(found) < count {
				found = append(found, id)
			}
		}
		return found
	}
	for range 2000 {
		id := near()
		grows := id.Compare(last) > 0
		require.Equal(t, grows, s.Add(Entry{ID: id}), "Add of %v after %v", id, last)
		if grows {
			model, last = append(model, id), id
		}
		require.Equal(t, len(model), s.Len(), "Len after an Add of %v", id)
		require.Equal(t, last, s.LastID(), "LastID after an Add of %v", id)

		start, end, count := near(), near(), random.IntN(20)
		inRange := func(id ID) bool { return id.Compare(start) >= 0 && id.Compare(end) <= 0 }
		requireIDs(t, find(count, inRange), s.Range(start, end, count), fmt.Sprintf("Range(%v, %v, %d)", start, end, count))
		later := func(id ID) bool { return id.Compare(start) > 0 }
		requireIDs(t, find(count, later), s.After(start, count), fmt.Sprintf("After(%v, %d)", start, count))
	}
}

// requireIDs names the first entry that a call got wrong.
func requireIDs(t *testing.T, want []ID, got []Entry, call string) {
	t.Helper()
	for i := range max(len(want), len(got)) {
		switch {
		case i == len(got):
			t.Fatalf("%s ends after %d entries, but %v should follow", call, i, want[i])
		case i == len(want):
			t.Fatalf("%s should end after %d entries, but %v follows", call, i, got[i].ID)
		case got[i].ID != want[i]:
			t.Fatalf("%s has %v at index %d, want %v", call, got[i].ID, i, want[i])
		}
	}
}

func FuzzParseID(f *testing.F) {
	for _, seed := range []string{"5-1", "5", "-", "1-2-3", "18446744073709551616"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if id, ok := ParseID(text, 0); ok {
			again, ok := ParseID(id.String(), 9)
			require.True(t, ok)
			require.Equal(t, id, again)
		}
	})
}
