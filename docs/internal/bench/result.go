package bench

import "slices"

// Unit is what a row's samples count.
type Unit int

// The units.
const (
	Rate    Unit = iota // requests a second
	Bytes               // of resident memory
	Pause               // milliseconds
	Elapsed             // seconds
)

// Round is a sample of our server and one of a peer, taken close together.
type Round struct {
	Ours, Peer Sample
}

func (r Round) ratio() float64 {
	return r.Ours.Value / r.Peer.Value
}

// Result is what one row measured.
type Result struct {
	Name    string
	Unit    Unit
	Peer    string // the name of the better one
	Rounds  []Round
	Skipped string // why there are no rounds
}

// compare sets the rounds from each server's samples, ours first. The peer is the
// one with the best median: the highest for a rate, and otherwise the lowest.
func (r *Result) compare(names []string, samples [][]Sample) {
	var best float64
	for i := 1; i < len(samples); i++ {
		candidate := Result{Name: r.Name, Unit: r.Unit, Peer: names[i]}
		for round, ours := range samples[0] {
			candidate.Rounds = append(candidate.Rounds, Round{Ours: ours, Peer: samples[i][round]})
		}
		_, merit := candidate.medians(func(s Sample) float64 { return s.Value })
		if r.Unit != Rate {
			merit = -merit
		}
		if i == 1 || merit > best {
			*r, best = candidate, merit
		}
	}
}

// Ratio summarises ours over the peer's, round by round. That cancels a slow spell
// of the machine, which the ratio of two medians would not.
func (r Result) Ratio() Spread {
	return r.spread(Round.ratio)
}

func (r Result) spread(of func(Round) float64) Spread {
	var values []float64
	for _, round := range r.Rounds {
		values = append(values, of(round))
	}
	return Summarise(values)
}

// medians returns the median of one figure for each server.
func (r Result) medians(of func(Sample) float64) (ours, peer float64) {
	ours = r.spread(func(x Round) float64 { return of(x.Ours) }).Median
	peer = r.spread(func(x Round) float64 { return of(x.Peer) }).Median
	return ours, peer
}

// Spread is the middle and the ends of some values.
type Spread struct {
	Min, Median, Max float64
}

// Summarise returns the spread of values, of which there must be at least one.
func Summarise(values []float64) Spread {
	v, n := slices.Sorted(slices.Values(values)), len(values)
	return Spread{Min: v[0], Median: (v[(n-1)/2] + v[n/2]) / 2, Max: v[n-1]}
}
