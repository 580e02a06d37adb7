package geohash

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSeriesAgreeWithPackageMath(t *testing.T) {
	for x := 1e-9; x < 2*smallAngle; x *= 1.01 {
		require.InEpsilon(t, math.Asin(x), asin(x), 1e-15)
		require.InEpsilon(t, math.Sin(radians(x/degree)), halfSine(0, 2*x/degree), 1e-15)
	}
}

func TestNarrowKeepsAPlaceAtThatDistance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		center := Point{(2*rng.Float64() - 1) * MaxLon, (2*rng.Float64() - 1) * MaxLat}
		spread := math.Pow(10, 2-5*rng.Float64())
		p := Point{math.Remainder(center.Lon+spread*rng.NormFloat64(), 360), center.Lat + spread*rng.NormFloat64()}
		if p.Valid() {
			area := Circle(center, math.Inf(1))
			area.Narrow(Distance(center, p))
			_, inside := area.Locate(p)
			require.True(t, inside, "%v from %v", p, center)
		}
	}
}
