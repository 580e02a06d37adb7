package hashtable

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func keyOf(i int) []byte { return strconv.AppendInt([]byte("key:"), int64(i), 10) }

func put(t *Table, key, value []byte, keep int, group Group) {
	var room []byte
	ref, _ := t.Find(key)
	if ref == None {
		_, room = t.Add(key, len(value), group)
	} else {
		_, room = t.Resize(ref, len(value), keep, group)
	}
	copy(room[keep:], value[keep:])
}

func remove(t *Table, key []byte) bool {
	ref, _ := t.Find(key)
	if ref != None {
		t.Remove(ref)
	}
	return ref != None
}

func requireEqual(t *testing.T, model map[string]string, table *Table) {
	all, bytes := map[string]string{}, 0
	for key, value := range table.All() {
		all[string(key)] = string(value)
		ref, _ := table.Find(key)
		bytes += len(table.arena.cell(ref))
	}
	require.True(t, assert.ObjectsAreEqual(model, all), "the contents differ")
	require.Equal(t, len(model), table.Len())
	require.Equal(t, bytes, table.arena.bytes)
	held := 0
	for _, p := range table.arena.pages {
		held += len(p.data)
	}
	require.Equal(t, held, table.arena.held)
}

// Each run grows, then shrinks. Many keys force splits and merges; few keys
// with values of every size force records from class to class.
func TestAgainstMap(t *testing.T) {
	for _, run := range []struct{ keys, steps, sizeBits int }{{40_000, 100_000, 6}, {60, 6000, 18}} {
		rng := rand.New(rand.NewPCG(1, uint64(run.keys)))
		table, model := New(), map[string]string{}
		for step := range run.steps {
			key := keyOf(rng.IntN(run.keys))
			old, present := model[string(key)]
			if ref, value := table.Find(key); (ref != None) != present || string(value) != old {
				require.Fail(t, "wrong lookup", "step %d, %s", step, key)
			}
			if growing := step < run.steps/3; growing == (rng.IntN(20) > 0) {
				keep := rng.IntN(len(old) + 1)
				value := append([]byte(old[:keep]), bytes.Repeat([]byte{byte(step)}, rng.IntN(1<<rng.IntN(run.sizeBits)))...)
				put(table, key, value, keep, Group(rng.IntN(Groups)))
				model[string(key)] = string(value)
			} else {
				remove(table, key)
				delete(model, string(key))
			}
			if step%(run.steps/6) == 0 {
				requireEqual(t, model, table)
			}
		}
		for key := range model {
			require.True(t, remove(table, []byte(key)))
		}
		requireEqual(t, map[string]string{}, table)
		assert.Len(t, table.index.directory, 1)
	}
}

func TestClassesFitAndWasteLittle(t *testing.T) {
	sizes := map[int]int{}
	for n := narrowHeader; n <= maxShared; n++ {
		class, size := classOf(n)
		if known, ok := sizes[class]; class >= huge || size < n || size > n+max(3, n/8) || (ok && known != size) {
			require.Fail(t, "bad class", "%d bytes: class %d of size %d", n, class, size)
		}
		sizes[class] = size
	}
	assert.Len(t, sizes, huge)
}

func TestMemoryFollowsTheContents(t *testing.T) {
	table := New()
	for i := range 50_000 {
		put(table, keyOf(i), make([]byte, 100), 0, 0)
	}
	full := table.Footprint()
	for i := range 50_000 {
		if i%100 > 0 { // the survivors are spread over every page
			remove(table, keyOf(i))
		}
	}
	assert.Less(t, table.Footprint(), full/25)
}

func TestALargeIndexIsMoreThanHalfFull(t *testing.T) {
	table := New()
	for i := range 60_000 {
		put(table, keyOf(i), nil, 0, 0)
		if i > 2000 && table.index.slots >= 2*table.Len() {
			require.Fail(t, "too many slots", "%d for %d records", table.index.slots, table.Len())
		}
	}
}

func TestRoomSparesTheIndexFromGrowing(t *testing.T) {
	for _, n := range []int{1, 700, 3000, 20_000} {
		table := WithRoom(n)
		slots := table.index.slots
		for i := range n {
			put(table, keyOf(i), nil, 0, 0)
		}
		assert.Equal(t, slots, table.index.slots, n)
		for i := range n {
			require.True(t, remove(table, keyOf(i)))
		}
		assert.Equal(t, New().Size(), table.Size(), n)
	}
}

func TestScanThroughResizing(t *testing.T) {
	const lasting, passing = 2000, 30_000
	table, seen := New(), map[string]int{}
	for i := range lasting {
		put(table, keyOf(i), nil, 0, 0)
	}
	depths := map[uint8]bool{}
	for call, cursor := 0, uint32(0); call == 0 || cursor != 0; call++ {
		visited := 0
		cursor = table.Scan(cursor, 20, func(key, _ []byte) { seen[string(key)]++; visited++ })
		require.Less(t, visited, 100, "a call's work is bounded")
		for i := range passing / 20 * min(1, 120/(call+1)) { // up for 20 calls, down for 20, three times
			if key := keyOf(lasting + call%20*passing/20 + i); !remove(table, key) {
				put(table, key, nil, 0, 0)
			}
		}
		depths[table.index.depth] = true
	}
	assert.Greater(t, len(depths), 3)
	for i := range lasting {
		require.Equal(t, 1, seen[string(keyOf(i))], "key %d", i)
	}
}

func TestRandomIsFairAcrossSizesAndGroups(t *testing.T) {
	table, seen := New(), map[Ref]int{}
	for i := range 100 {
		put(table, keyOf(i), make([]byte, i%10*i*i), 0, Group(min(i%7, 1)))
	}
	for range 100 * 400 {
		seen[table.Random()]++
	}
	require.Len(t, seen, 100)
	for _, n := range seen {
		assert.InDelta(t, 400, n, 140) // seven standard deviations
	}
}

func TestPrefetchTakesAnyKey(t *testing.T) {
	table := New()
	for i := range prefetchFrom {
		put(table, keyOf(i), nil, 0, 0)
	}
	put(table, nil, make([]byte, 2*maxShared), 0, 1)
	assert.NotPanics(t, func() { table.Prefetch([][]byte{nil, keyOf(1), keyOf(-1)}, 1) })
}

// A batch names a few keys again and again, and they are written, moved and
// removed between the Prefetch and their lookups.
func TestPrefetchChangesNoLookup(t *testing.T) {
	const busyKeys = 12
	rng := rand.New(rand.NewPCG(2, 0))
	table, model := New(), map[string]string{}
	for i := range prefetchFrom {
		put(table, keyOf(busyKeys+i), nil, 0, 0)
	}
	for batch := range 2000 {
		keys := make([][]byte, 1+rng.IntN(3*PrefetchBatch))
		for i := range keys {
			keys[i] = keyOf(rng.IntN(busyKeys))
		}
		table.Prefetch(keys, 1+rng.IntN(2))
		for _, key := range keys {
			want, present := model[string(key)]
			if ref, value := table.Find(key); (ref != None) != present || string(value) != want {
				require.Fail(t, "wrong lookup", "batch %d, %s", batch, key)
			}
			switch other := keyOf(rng.IntN(busyKeys)); rng.IntN(8) {
			case 0:
				remove(table, other)
				delete(model, string(other))
			case 1, 2:
				value := bytes.Repeat([]byte{byte(batch)}, 8+rng.IntN(12))
				put(table, other, value, 0, 0)
				model[string(other)] = string(value)
			}
		}
	}
}

// BenchmarkLookup looks up random keys among a million, in batches of 64.
func BenchmarkLookup(b *testing.B) {
	const n = 1 << 20
	table, goMap, text := New(), map[string][]byte{}, make([]byte, 0, 16*n)
	for i := range n {
		key := fmt.Appendf(nil, "key:%012d", i)
		put(table, key, make([]byte, 32), 0, 0)
		goMap[string(key)] = make([]byte, 32)
		text = fmt.Appendf(text, "key:%012d", rand.IntN(n))
	}
	run := func(name string, prefetch func([][]byte), find func([]byte) []byte) {
		b.Run(name, func(b *testing.B) {
			var keys [PrefetchBatch][]byte
			var reply []byte
			for i := 0; i < b.N; i += len(keys) {
				for j := range keys {
					keys[j] = text[(i+j)%n*16:][:16]
				}
				prefetch(keys[:])
				for _, key := range keys {
					reply = append(reply[:0], find(key)...)
				}
			}
		})
	}
	find := func(key []byte) []byte { _, value := table.Find(key); return value }
	run("map", func([][]byte) {}, func(key []byte) []byte { return goMap[string(key)] })
	run("table", func([][]byte) {}, find)
	run("prefetched", func(keys [][]byte) { table.Prefetch(keys, 1) }, find)
}

func TestRecordAtTheEdgeOfItsClassStays(t *testing.T) {
	table := New()
	ref, _ := table.Add([]byte("key"), 1020, 0)
	for _, n := range []int{1000, 1020} {
		resized, value := table.Resize(ref, n, 0, 0)
		require.Equal(t, ref, resized)
		require.Len(t, value, n)
	}
}
