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
	}{{20, 300, true}, {20, 5000, false}, {400, 10, false}} {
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
		visit := func(key, value []byte) { scanned[string(key)] = string(value) }
		for cursor := clone.Scan(0, 10, visit); cursor != 0; {
			cursor = clone.Scan(cursor, 10, visit)
		}
		assert.Equal(t, model, scanned)
	}
}
