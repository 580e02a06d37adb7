package hashtable_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"myredis/internal/hashtable"
)

// numbered returns the keys prefix0, prefix1 and so on.
func numbered(prefix string, n int) []string {
	keys := make([]string, n)
	for i := range keys {
		keys[i] = prefix + strconv.Itoa(i)
	}
	return keys
}

// tableOf returns a table that holds keys.
func tableOf(keys []string) *hashtable.Table[bool] {
	table := hashtable.New[bool]()
	for _, key := range keys {
		table.Put(key, true)
	}
	return table
}

// scanAll runs a whole scan, and returns its keys. It calls between after each page.
func scanAll(t *testing.T, table *hashtable.Table[bool], n int, between func(page []string)) []string {
	t.Helper()
	var all []string
	var cursor uint32
	for range 10_000 {
		next, page := table.Scan(cursor, n)
		all = append(all, page...)
		between(page)
		if next == 0 {
			return all
		}
		cursor = next
	}
	require.FailNow(t, "the cursor did not come back to 0")
	return nil
}

func TestScanReturnsEveryKeyInSmallPages(t *testing.T) {
	for _, size := range []int{0, 1, 9, 1000} {
		keys := numbered("key", size)
		got := scanAll(t, tableOf(keys), 10, func(page []string) {
			require.Less(t, len(page), 40, "a page of about 10 keys: does the table grow?")
		})
		times := map[string]int{}
		for _, key := range got {
			times[key]++
		}
		for _, key := range keys {
			require.Equal(t, 1, times[key], "how often a scan of %d keys returned %s", size, key)
		}
		assert.Zero(t, len(got)-size, "the scan returned keys that the table does not hold")
	}
}

// Each round has a new table, so a new seed, and other keys near the cursor.
func TestScanReturnsEachKeyOnceAcrossResizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	lasting, passing := numbered("lasting", 20), numbered("passing", 500)
	for range 20 {
		table := tableOf(lasting)
		times := map[string]int{}
		scanAll(t, table, 3, func(page []string) {
			for _, key := range page {
				times[key]++
			}
			grow := rng.IntN(2) == 0
			for _, key := range passing {
				if grow {
					table.Put(key, true)
				} else {
					table.Delete(key)
				}
			}
		})
		for _, key := range lasting {
			require.Equal(t, 1, times[key], "how often the scan returned %s", key)
		}
	}
}

// A cursor is the first hash of a bucket, so it shows how wide the buckets are.
func TestScanShowsThatTheTableShrinks(t *testing.T) {
	keys := numbered("key", 5000)
	table := tableOf(keys)
	for _, key := range keys[20:] {
		table.Delete(key)
	}
	const bucketWidth = 1 << 32 / 128 // 20 keys may have 128 buckets, but not 256
	cursor, _ := table.Scan(0, 1)
	for cursor != 0 {
		require.Zero(t, cursor%bucketWidth, "the cursor %d does not start one of 128 buckets", cursor)
		next, _ := table.Scan(cursor, 1)
		require.True(t, next == 0 || next > cursor, "the cursor must rise until it wraps to 0")
		cursor = next
	}
}
