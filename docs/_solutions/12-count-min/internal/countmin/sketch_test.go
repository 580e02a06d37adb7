package countmin_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"myredis/internal/countmin"
)

func newSketch(t *testing.T, width, depth int) *countmin.Sketch {
	t.Helper()
	s, err := countmin.New(width, depth)
	require.NoError(t, err)
	return s
}

// feed adds a stream with a few common items and many rare ones, each increment
// times weight. It returns the true counts.
func feed(s *countmin.Sketch, seed uint64, weight int64) map[string]int64 {
	random := rand.New(rand.NewPCG(seed, 0))
	stream := rand.NewZipf(random, 1.1, 1, 5000)
	counts := map[string]int64{}
	for range 20_000 {
		item := strconv.FormatUint(stream.Uint64(), 10)
		n := weight * random.Int64N(5)
		s.Add(item, n)
		counts[item] += n
	}
	return counts
}

func TestSketchAgainstAMap(t *testing.T) {
	const width, depth = 200, 5
	s := newSketch(t, width, depth)
	counts := feed(s, 1, 1)
	var total int64
	beyond := 0
	for item, count := range counts {
		require.GreaterOrEqual(t, s.Estimate(item), count, "item %q", item)
		if s.Estimate(item)-count > 2*s.Total()/width {
			beyond++
		}
		total += count
	}
	assert.Equal(t, total, s.Total())
	assert.LessOrEqual(t, beyond, len(counts)>>depth, "estimates beyond the bound")
}

func TestSketchSaturates(t *testing.T) {
	s := newSketch(t, 100, 3)
	s.Add("a", math.MaxUint32-1)
	for _, n := range []int64{2, 1 << 32, math.MaxInt64} {
		s.Add("a", n)
		assert.EqualValues(t, math.MaxUint32, s.Estimate("a"))
	}
	assert.EqualValues(t, math.MaxInt64, s.Total())
}

func TestSketchRefusesAHugeSize(t *testing.T) {
	for _, size := range [][2]int{{1e15, 5}, {1 << 62, 4}, {1, 1025}} {
		_, err := countmin.New(size[0], size[1])
		assert.Error(t, err, "width and depth %v", size)
	}
	_, err := countmin.New(countmin.Dimensions(1e-300, 0.5))
	assert.Error(t, err)
}

func TestSketchMergeEqualsOneStream(t *testing.T) {
	a, b, both := newSketch(t, 200, 5), newSketch(t, 200, 5), newSketch(t, 200, 5)
	feed(a, 1, 1)
	feed(b, 2, 1)
	items := feed(both, 1, 2)
	maps.Copy(items, feed(both, 2, 3))
	requireSum := func(when string) {
		t.Helper()
		for item := range items {
			require.Equal(t, both.Estimate(item), a.Estimate(item), "the estimate of %q %s", item, when)
		}
		require.Equal(t, both.Total(), a.Total(), "Total %s", when)
	}

	changed, err := a.Merge([]*countmin.Sketch{b, a}, []int64{3, 2})
	require.NoError(t, err)
	assert.True(t, changed)
	requireSum("after a = 3b + 2a")

	changed, err = a.Merge([]*countmin.Sketch{both}, []int64{1})
	require.NoError(t, err)
	assert.False(t, changed)

	_, err = a.Merge([]*countmin.Sketch{b}, []int64{1 << 62})
	assert.Error(t, err)
	_, err = a.Merge([]*countmin.Sketch{newSketch(t, 5, 200)}, []int64{1})
	assert.Error(t, err)
	requireSum("after a refused merge, which must change nothing")
}
