package geohash

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var palermo, catania = Point{13.361389, 38.115556}, Point{15.087269, 37.502669}

func TestValuesOfRedis(t *testing.T) {
	assert.Equal(t, Hash(3479099956230698), palermo.Hash())
	stored := palermo.Hash().Point()
	assert.Equal(t, Point{13.36138933897018433, 38.11555639549629859}, stored)
	text := stored.Text()
	assert.Equal(t, "sqc8b49rny0", string(text[:]))
	assert.InDelta(t, 166274.1516, Distance(stored, catania.Hash().Point()), 0.00005)
}

func anywhere(rng *rand.Rand) Point {
	return Point{(2*rng.Float64() - 1) * MaxLon, (2*rng.Float64() - 1) * MaxLat}
}

// bisect is the model of Hash: it halves the map once for each bit.
func bisect(p Point) (h Hash) {
	at, size := [2]float64{p.Lon, p.Lat}, [2]float64{MaxLon, MaxLat}
	for i := range 2 * axisBits {
		axis := i % 2
		h, size[axis] = h<<1, size[axis]/2
		if at[axis] >= 0 {
			h++
		}
		at[axis] -= math.Copysign(size[axis], at[axis])
	}
	return h
}

func TestHashAgainstModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		p := anywhere(rng)
		h := p.Hash()
		require.Equal(t, bisect(p), h, p)
		require.Equal(t, h, h.Point().Hash(), p)
		require.Less(t, Distance(p, h.Point()), 0.34, p)
	}
}

// near returns a place up to some degrees from p. It wraps at the date line, and
// at times lands exactly on an edge of the map.
func near(rng *rand.Rand, p Point, degrees float64) Point {
	lon := p.Lon + (2*rng.Float64()-1)*degrees/math.Cos(radians(p.Lat))
	if rng.IntN(8) > 0 {
		lon = math.Remainder(lon, 360)
	}
	lat := p.Lat + (2*rng.Float64()-1)*degrees
	return Point{min(max(lon, -MaxLon), MaxLon), min(max(lat, -MaxLat), MaxLat)}
}

// holds is the model of Locate, without its shortcuts.
func holds(a Area, p Point) bool {
	if a.box {
		return northSouth(p, a.center) <= a.halfHeight && Distance(p, Point{a.center.Lon, p.Lat}) <= a.halfWidth
	}
	return Distance(a.center, p) <= a.halfWidth
}

// timesFound counts how often a search of a would report h.
func timesFound(a Area, ranges []Range, h Hash) (n int) {
	for _, r := range ranges {
		if _, inside := a.Locate(h.Point()); inside && r.Min <= h && h < r.Max {
			n++
		}
	}
	return n
}

func TestSearchAgainstModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	inside := 0
	for i := range 4000 {
		size := math.Pow(10, 9*rng.Float64()-1) // from 10 cm to beyond the Earth
		degrees := 1.5 * size / earthRadius / degree
		spots := []Point{anywhere(rng), {}, {180, 0}, {-180, 70}, {30, MaxLat}, {180, MaxLat}, {-180, -MaxLat}}
		center := near(rng, spots[i%len(spots)], degrees)
		a := Circle(center, size)
		if i%2 == 0 {
			a = Box(center, 4*size*rng.Float64(), 4*size*rng.Float64())
		}
		ranges := a.AppendRanges(nil)
		require.LessOrEqual(t, len(ranges), MaxRanges)
		for range 100 {
			h, want := near(rng, center, degrees).Hash(), 0
			if holds(a, h.Point()) {
				want, inside = 1, inside+1
			}
			if got := timesFound(a, ranges, h); got != want {
				t.Fatalf("%+v finds %v %d times, want %d", a, h.Point(), got, want)
			}
		}
	}
	assert.Greater(t, inside, 100_000)
}

func TestRangesStayNearTheArea(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 1000 {
		a := Circle(anywhere(rng), 1000)
		var hashes Hash
		for _, r := range a.AppendRanges(nil) {
			if r != edges {
				hashes += r.Max - r.Min
			}
		}
		require.Less(t, float64(hashes)/(side*side), 1e-5, "share of the map, for %+v", a)
	}
}
