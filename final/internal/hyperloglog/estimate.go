package hyperloglog

import "math"

// The estimate.
//
// A register of rank r suggests about 2^r elements. The classic estimate is the
// harmonic mean of these suggestions, which a few lucky registers cannot drag up.
// It goes wrong at both ends: a register of 0 has seen nothing at all, and one of
// maxRank has run out of hash. Otmar Ertl's estimator, from "New cardinality
// estimation algorithms for HyperLogLog sketches" (2017), gives those two kinds a
// term each, sigma and tau. One formula then serves from no elements upwards.
//
// The count is stored in the sketch, so it must be the same on every processor.
// A float64() around a product keeps Go from fusing it with the sum that follows,
// which would round differently.

// alpha corrects the bias of the mean.
const alpha = 1 / (2 * math.Ln2)

const m = float64(numRegisters)

// histogram says how many registers have each rank. That is all the estimate needs.
type histogram [registerMask + 1]int

func (h *histogram) estimate() int64 {
	sum := float64(m * tau(1-float64(h[maxRank])/m))
	for rank := maxRank - 1; rank > 0; rank-- {
		sum = (sum + float64(h[rank])) / 2
	}
	return estimate(sum, h[0])
}

// A tally stands in for a histogram with no rank above 31, and is quicker to make. Its
// top 16 bits count the registers of 0. The others have 2^(31-rank) for each of the rest,
// a sum that is short enough for a float64 to reach without rounding.
type tally uint64

const (
	maxTallied = 31
	oneZero    = 1 << 48
	numPairs   = 1 << (2 * registerBits)
)

// pairTallies has the tally of any two registers.
var pairTallies = func() (pairs [numPairs]tally) {
	single := [registerMask + 1]tally{0: oneZero}
	for rank := 1; rank <= maxTallied; rank++ {
		single[rank] = 1 << (maxTallied - rank)
	}
	for i := range pairs {
		pairs[i] = single[i>>registerBits] + single[i&registerMask]
	}
	return pairs
}()

// tallyOf returns the tally of a group of registers.
func tallyOf(group uint64) tally {
	t := &pairTallies
	return t[group%numPairs] + t[group>>12%numPairs] + t[group>>24%numPairs] + t[group>>36%numPairs]
}

func (t tally) estimate() int64 {
	return estimate(float64(t%oneZero)/(1<<maxTallied), int(t/oneZero))
}

// estimate takes the sum of 2^-rank over the registers that are not 0, and how many are.
func estimate(sum float64, zeros int) int64 {
	sum += float64(m * sigma(float64(zeros)/m))
	count := math.Round(alpha * m * m / sum)
	if count >= math.MaxInt64 { // only a forged sketch gets here, and this is Redis's answer on x86-64
		return math.MinInt64
	}
	return int64(count)
}

// sigma is x + x² + 2x⁴ + 4x⁸ + ..., where x is the share of registers that are 0.
func sigma(x float64) float64 {
	if x == 1 {
		return math.Inf(1)
	}
	sum := x
	for weight := 1.0; ; weight *= 2 {
		x *= x
		next := sum + float64(x*weight)
		if next == sum {
			return sum
		}
		sum = next
	}
}

// tau is a third of 1 - x - (1-√x)²/2 - (1-∜x)²/4 - ..., where x is the share of
// registers that are not at maxRank.
func tau(x float64) float64 {
	if x == 0 || x == 1 {
		return 0
	}
	sum := 1 - x
	for weight := 0.5; ; weight /= 2 {
		x = math.Sqrt(x)
		next := sum - float64((1-x)*(1-x)*weight)
		if next == sum {
			return sum / 3
		}
		sum = next
	}
}
