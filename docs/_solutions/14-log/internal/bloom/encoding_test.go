package bloom_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/bloom"
)

// filterToEncode returns a filter that was given the numbers below n.
func filterToEncode(t testing.TB, n int) *bloom.Filter {
	f, err := bloom.New(bloom.Options{Rate: 0.01, Capacity: 4, Expansion: 2})
	require.NoError(t, err)
	for i := range n {
		_, err := f.Add(strconv.Itoa(i))
		require.NoError(t, err)
	}
	return f
}

func TestEncodingKeepsEverything(t *testing.T) {
	for n := range 70 {
		f := filterToEncode(t, n)
		decoded, err := bloom.Decode(f.Encode())
		require.NoError(t, err)
		for i := range 150 { // the old items, and then enough new ones for another layer
			item := strconv.Itoa(i)
			require.Equal(t, f.Len(), decoded.Len(), "encoded with %d items, before item %d", n, i)
			require.Equal(t, f.Capacity(), decoded.Capacity(), "encoded with %d items, before item %d", n, i)
			require.Equal(t, f.Size(), decoded.Size(), "encoded with %d items, before item %d", n, i)
			require.Equal(t, f.Has(item), decoded.Has(item), "encoded with %d items, item %d", n, i)
			_, err = f.Add(item)
			require.NoError(t, err)
			_, err = decoded.Add(item)
			require.NoError(t, err)
		}
	}
}

func TestEncodingThatIsCutShortIsRefused(t *testing.T) {
	data := filterToEncode(t, 20).Encode()
	for n := range data {
		_, err := bloom.Decode(data[:n])
		require.Error(t, err, "the first %d bytes", n)
	}
}

func FuzzEncoding(f *testing.F) {
	data := filterToEncode(f, 20).Encode()
	for i := range min(len(data), 40) {
		for _, b := range []byte{0, 0xff} {
			f.Add(slices.Concat(data[:i], []byte{b}, data[i+1:]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		filter, err := bloom.Decode(data)
		if err != nil {
			return
		}
		if _, err := filter.Add("item"); err == nil {
			require.True(t, filter.Has("item"))
		}
	})
}
