package countmin_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/countmin"
)

// sketchToEncode returns a small sketch that has counted some items.
func sketchToEncode(t testing.TB) *countmin.Sketch {
	s, err := countmin.New(7, 3)
	require.NoError(t, err)
	for i := range 20 {
		s.Add(strconv.Itoa(i), 1<<i)
	}
	return s
}

func TestEncodingKeepsEverything(t *testing.T) {
	s := sketchToEncode(t)
	decoded, err := countmin.Decode(s.Encode())
	require.NoError(t, err)
	require.Equal(t, s.Width(), decoded.Width())
	require.Equal(t, s.Depth(), decoded.Depth())
	require.Equal(t, s.Total(), decoded.Total())
	for i := range 100 {
		item := strconv.Itoa(i)
		require.Equal(t, s.Estimate(item), decoded.Estimate(item), "item %d", i)
	}
}

func TestEncodingThatIsCutShortIsRefused(t *testing.T) {
	data := sketchToEncode(t).Encode()
	for n := range data {
		_, err := countmin.Decode(data[:n])
		require.Error(t, err, "the first %d bytes", n)
	}
}

func FuzzEncoding(f *testing.F) {
	data := sketchToEncode(f).Encode()
	for i := range min(len(data), 30) {
		for _, b := range []byte{0, 0xff} {
			f.Add(slices.Concat(data[:i], []byte{b}, data[i+1:]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := countmin.Decode(data)
		if err != nil {
			return
		}
		s.Add("item", 1)
		require.Positive(t, s.Estimate("item"))
	})
}
