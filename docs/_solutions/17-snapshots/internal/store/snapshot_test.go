package store

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/set"
)

// describeValue returns a copy of a string or a set, as text.
func describeValue(value Value) string {
	if members, ok := value.(Set); ok {
		return strings.Join(slices.Sorted(slices.Values(members.Members())), " ")
	}
	return string(value.(String))
}

func TestSnapshotOfAStillStore(t *testing.T) {
	s, emitted := New(func() int64 { return 1 }), 0
	for i := range 500 {
		s.Put(strconv.Itoa(i), Entry{Value: String("v")})
	}
	s.StartSnapshot(func(string, Entry) { emitted++ })
	require.True(t, s.ContinueSnapshot(10))
	require.Less(t, emitted, 100, "one call must do only a little of the work")
	for s.ContinueSnapshot(10) {
		continue
	}
	require.Equal(t, 500, emitted)
}

// Random changes run between the steps of the walk. The model is a copy from before.
func TestSnapshotIsOneInstant(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := New(func() int64 { return 1 })
	s.Limit = Limit{MaxKeys: 400, Policy: AllKeysLRU}
	lastChange := map[string]string{}
	change := func() {
		key, text := strconv.Itoa(random.IntN(1000)), strconv.Itoa(random.Int())
		switch random.IntN(4) {
		case 0:
			lastChange[key] = "Put"
			s.Put(key, Entry{Value: String(text)})
		case 1:
			lastChange[key] = "Delete"
			s.Delete(key)
		default: // as SADD does it: in place, and saved afterwards
			lastChange[key] = "Lookup, Add and SaveSet"
			entry, _ := s.Lookup(key)
			members, ok := entry.Value.(Set)
			if !ok {
				members = Set{set.New()}
			}
			members.Add(text)
			s.SaveSet(key, members.Set)
		}
		s.Evict()
	}
	for range 5 {
		for range 2000 {
			change()
		}
		clear(lastChange)
		want, got := map[string]string{}, map[string]string{}
		for key, entry := range s.All() {
			want[key] = describeValue(entry.Value)
		}
		s.StartSnapshot(func(key string, entry Entry) { got[key] += describeValue(entry.Value) })
		for s.ContinueSnapshot(2) {
			change()
		}
		for i := range 1000 {
			key := strconv.Itoa(i)
			require.Equal(t, want[key], got[key], "the snapshot differs from the data at its start\nKey %s shows as empty where it is missing. Its last change during the walk: %s",
				key, cmp.Or(lastChange[key], "none, or an eviction"))
		}
	}
}
