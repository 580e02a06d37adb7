// Package countmin estimates how often each item has come, in a fixed amount of memory.
package countmin

import (
	"errors"
	"math"

	"myredis/internal/fixedhash"
)

// MaxCount is the largest value of a counter. It means "this many or more".
const MaxCount = math.MaxUint32

// The limits of one sketch.
const (
	maxCounters = 512 << 20 / 4 // 512 MB
	maxDepth    = 1024
)

// ErrTooLarge means that a sketch would pass a limit.
var ErrTooLarge = errors.New("sketch would exceed the maximum of 512 MB or 1024 rows")

// Sketch is a count-min sketch.
type Sketch struct {
	width, depth int
	total        int64    // the sum of all increments
	counters     []uint32 // one row after another
}

// New returns an empty sketch, unless it is too large. Sizes must be at least 1.
func New(width, depth int) (*Sketch, error) {
	// Divide the limit, because width*depth could overflow.
	if depth > maxDepth || width > maxCounters/depth {
		return nil, ErrTooLarge
	}
	return &Sketch{width: width, depth: depth, counters: make([]uint32, width*depth)}, nil
}

// index returns where one row keeps the counter of the item whose hash is sum.
func (s *Sketch) index(sum uint64, row int) int {
	return row*s.width + fixedhash.Position(sum, row, s.width)
}

// Add counts item n more times. n must not be negative.
func (s *Sketch) Add(item string, n int64) {
	sum := fixedhash.Of(item)
	for row := range s.depth {
		i := s.index(sum, row)
		room := MaxCount - int64(s.counters[i])
		s.counters[i] += uint32(min(n, room))
	}
	s.total += min(n, math.MaxInt64-s.total)
}

// Estimate returns the smallest of item's counters.
func (s *Sketch) Estimate(item string) int64 {
	sum := fixedhash.Of(item)
	least := uint32(MaxCount)
	for row := range s.depth {
		least = min(least, s.counters[s.index(sum, row)])
	}
	return int64(least)
}

// Width returns the number of counters in a row.
func (s *Sketch) Width() int { return s.width }

// Depth returns the number of rows.
func (s *Sketch) Depth() int { return s.depth }

// Total returns the sum of all increments.
func (s *Sketch) Total() int64 { return s.total }
