// Package radix sorts without comparing.
//
// A comparison sort of a thousand items asks ten thousand questions, and the
// processor guesses half of the answers wrongly. A radix sort deals the items
// into buckets by the leading bits of their keys, like cards into suits, and then
// does the same within each bucket. Two or three rounds are usually enough.
package radix

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync"
)

const (
	bucketBits = 8
	// fewItems is how many items are quicker to sort by insertion than to deal.
	fewItems = 20
)

// Key returns one word of the i-th item's key. Keys compare word by word, and
// a later word is asked for only to settle a tie. more says whether one follows,
// and must be the same for keys that are equal so far.
type Key func(i, word int) (value uint64, more bool)

// Float returns a word that is ordered as f is, which must not be NaN.
func Float(f float64) uint64 {
	if f < 0 {
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63
}

// Text returns one word of a key that is ordered as text is: seven bytes, and
// then how many were left, which puts a text before those that continue it.
func Text(text []byte, word int) (value uint64, more bool) {
	rest := text[7*word:]
	if len(rest) >= 8 {
		return binary.BigEndian.Uint64(rest)&^0xff | 8, true
	}
	for i, b := range rest {
		value |= uint64(b) << (56 - 8*i)
	}
	return value | uint64(len(rest)), false
}

// item stands for one of the things being sorted.
type item struct {
	value uint64 // the word of its key that is being looked at
	index uint32
	more  bool
}

// Least sorts n things, and passes the indexes of the first limit to visit, in order.
// Those with equal keys stay in the order that they had. The rest are never put in
// order, so a low limit saves time.
func Least(n, limit int, key Key, visit func(i int)) {
	if limit = min(limit, n); limit == 0 {
		return
	}
	s := sorters.Get().(*sorter)
	s.room = slices.Grow(s.room, 2*n)
	items := s.room[:n]
	s.spare = s.room[n : 2*n]
	for i := range items {
		items[i].index = uint32(i)
	}
	s.sortFrom(0, items, limit, key)
	for _, it := range items[:limit] {
		visit(int(it.index))
	}
	sorters.Put(s)
}

type sorter struct {
	room  []item // for the items and the spare ones
	spare []item // where items are dealt to
}

// sorters keeps their room for the next sort, until the collector finds it unused.
var sorters = sync.Pool{New: func() any { return new(sorter) }}

// sortFrom sorts items whose keys are equal before the given word.
func (s *sorter) sortFrom(word int, items []item, limit int, key Key) {
	for ; ; word++ {
		for i := range items {
			items[i].value, items[i].more = key(int(items[i].index), word)
		}
		s.sortWord(items, limit)
		if !items[0].more || ties(items) < len(items) {
			break
		}
	}
	for limit > 0 && len(items) > 1 {
		n := ties(items)
		if n > 1 && items[0].more {
			s.sortFrom(word+1, items[:n], limit, key)
		}
		items, limit = items[n:], limit-n
	}
}

// ties counts the leading items that have the same value.
func ties(items []item) int {
	n := 1
	for n < len(items) && items[n].value == items[0].value {
		n++
	}
	return n
}

// sortWord sorts items by value, as far as the first limit and their ties.
func (s *sorter) sortWord(items []item, limit int) {
	if len(items) <= fewItems {
		insertionSort(items)
		return
	}
	low, high := items[0].value, items[0].value
	for _, it := range items {
		low, high = min(low, it.value), max(high, it.value)
	}
	if low == high {
		return
	}
	// The buckets divide the range from low to high evenly, and are about as many as the items.
	width := min(bucketBits, bits.Len(uint(len(items))))
	shift := max(bits.Len64(high-low)-width, 0) & 63
	var room [1 << bucketBits]uint32
	next := room[:1<<width] // each bucket's size, then its next free place, and at last its end
	for _, it := range items {
		next[(it.value-low)>>shift]++
	}
	var start uint32
	for bucket, size := range next {
		next[bucket], start = start, start+size
	}
	for _, it := range items {
		place := &next[(it.value-low)>>shift]
		s.spare[*place] = it
		*place++
	}
	copy(items, s.spare)

	start = 0
	for _, end := range next {
		if end-start > 1 && int(start) < limit {
			s.sortWord(items[start:end], limit-int(start))
		}
		start = end
	}
}

func insertionSort(items []item) {
	for i, it := range items {
		for ; i > 0 && items[i-1].value > it.value; i-- {
			items[i] = items[i-1]
		}
		items[i] = it
	}
}
