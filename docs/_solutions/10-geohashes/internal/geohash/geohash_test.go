package geohash_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/geohash"
)

func anywhere(rng *rand.Rand) geohash.Point {
	return geohash.Point{Lon: (2*rng.Float64() - 1) * geohash.MaxLon, Lat: (2*rng.Float64() - 1) * geohash.MaxLat}
}

func TestEncodeAndDecode(t *testing.T) {
	eiffel := geohash.Point{Lon: 2.2945, Lat: 48.8584}
	require.Equal(t, uint64(3663832614297766), geohash.Encode(eiffel))
	middle := geohash.Decode(3663832614297766)
	require.InDelta(t, 2.294498384, middle.Lon, 1e-9)
	require.InDelta(t, 48.858399182, middle.Lat, 1e-9)

	rng := rand.New(rand.NewPCG(10, 1))
	for range 1000 {
		p := anywhere(rng)
		back := geohash.Decode(geohash.Encode(p))
		require.InDelta(t, p.Lon, back.Lon, 2.7e-6, "the longitude of %v, encoded and decoded", p)
		require.InDelta(t, p.Lat, back.Lat, 1.3e-6, "the latitude of %v, encoded and decoded", p)
	}
}

func TestEdgesOfTheMap(t *testing.T) {
	require.Zero(t, geohash.Encode(geohash.Point{Lon: -180, Lat: -geohash.MaxLat}))
	require.Equal(t, uint64(1<<52-1), geohash.Encode(geohash.Point{Lon: 180, Lat: geohash.MaxLat}))
	require.True(t, geohash.Point{Lon: 180, Lat: -geohash.MaxLat}.Valid())
	require.False(t, geohash.Point{Lon: -180.1}.Valid())
	require.False(t, geohash.Point{Lat: 85.1}.Valid())
}

func TestDistance(t *testing.T) {
	const halfWayRound = math.Pi * 6372797.560856
	require.InDelta(t, halfWayRound/180, geohash.Distance(geohash.Point{Lon: 179.5}, geohash.Point{Lon: -179.5}), 0.001)
	rng := rand.New(rand.NewPCG(10, 2))
	for range 1000 {
		p := anywhere(rng)
		opposite := geohash.Point{Lon: math.Remainder(p.Lon+180, 360), Lat: -p.Lat}
		require.Zero(t, geohash.Distance(p, p), "from %v to itself", p)
		require.InDelta(t, halfWayRound, geohash.Distance(p, opposite), 1, "from %v to %v", p, opposite)
	}
}

// Each round picks two places, and a circle around one that just holds the other.
func TestRangesCoverTheCircle(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 3))
	for range 20_000 {
		center, offset, scale := anywhere(rng), anywhere(rng), math.Pow(2, -22*rng.Float64())
		if rng.IntN(4) == 0 {
			center.Lon = 180 - scale
		}
		p := geohash.Point{Lon: math.Remainder(center.Lon+offset.Lon*scale, 360), Lat: center.Lat + offset.Lat*scale}
		if !p.Valid() {
			continue
		}
		radius := geohash.Distance(center, p)
		ranges, hash, holders := geohash.Ranges(center, radius), geohash.Encode(p), 0
		for _, r := range ranges {
			if r.Min <= hash && hash < r.Max {
				holders++
			}
		}
		require.LessOrEqual(t, len(ranges), 9, "ranges for %f m around %v", radius, center)
		require.Equal(t, 1, holders, "ranges that hold %v, which is %f m from %v", p, radius, center)
	}
}

func TestRangesOfASmallCircleAreSmall(t *testing.T) {
	var hashes uint64
	for _, r := range geohash.Ranges(geohash.Point{Lon: 2.2945, Lat: 48.8584}, 1000) {
		hashes += r.Max - r.Min
	}
	require.Positive(t, hashes)
	require.Less(t, hashes, uint64(1<<52)/1_000_000, "they should cover less than a millionth of the map")
}
