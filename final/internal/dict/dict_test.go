package dict

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAgainstMap(t *testing.T) {
	for _, run := range []struct {
		keys, longest int
		staysPacked   bool
	}{{20, 300, true}, {20, 5000, false}, {5, 300, true}, {400, 10, true}, {1500, 10, false}} {
		rng := rand.New(rand.NewPCG(1, 2))
		var d Dict
		model := map[string]string{}
		for range 3000 {
			key := strings.TrimPrefix(strconv.Itoa(rng.IntN(run.keys)), "0")
			old, present := model[key]
			value, found := d.Get([]byte(key))
			require.Equal(t, present, found)
			require.Equal(t, old, string(value))
			if rng.IntN(3) > 0 {
				model[key] = strings.Repeat("v", rng.IntN(run.longest))
				require.Equal(t, !present, d.Put([]byte(key), []byte(model[key])))
			} else if d.Len() > 0 && rng.IntN(4) == 0 {
				i := rng.IntN(d.Len())
				e := d.At(i)
				require.Equal(t, model[string(e.Key)], string(e.Value))
				delete(model, string(e.Key))
				d.RemoveAt(i)
			} else {
				delete(model, key)
				require.Equal(t, present, d.Remove([]byte(key)))
			}
			require.Equal(t, len(model), d.Len())
			if b, ok := d.Packed(); ok {
				d.View(b)
			}
		}
		_, isPacked := d.Packed()
		assert.Equal(t, run.staysPacked, isPacked)

		scanned, clone := map[string]string{}, d.Clone()
		for d.Len() > 0 { // which must not show in the clone
			d.RemoveAt(rng.IntN(d.Len()))
		}
		visit := func(key, value []byte) { scanned[string(key)] = string(value) }
		for cursor := clone.Scan(0, 10, visit); cursor != 0; {
			cursor = clone.Scan(cursor, 10, visit)
		}
		assert.Equal(t, model, scanned)
	}
}

func TestScanVisitsEachKeyOnceWhileTheFormChanges(t *testing.T) {
	const original = 300
	for _, addedPerCall := range []int{0, 1, 30, 300} {
		var d Dict
		for i := range original {
			d.Put([]byte(strconv.Itoa(i)), nil)
		}
		visits, calls := map[string]int{}, 0
		for cursor := uint64(0); calls == 0 || cursor != 0; calls++ {
			cursor = d.Scan(cursor, 10, func(key, _ []byte) { visits[string(key)]++ })
			for i := 0; i < addedPerCall && d.Len() < 1000; i++ {
				d.Put([]byte(strconv.Itoa(d.Len())), nil)
			}
		}
		assert.Greater(t, calls, 10)
		for i := range d.Len() {
			n := visits[strconv.Itoa(i)]
			require.True(t, n == 1 || (n == 0 && i >= original), "%d was visited %d times", i, n)
		}
	}
}
