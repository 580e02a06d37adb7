package store

import (
	"example.com/redigo/internal/bloom"
	"example.com/redigo/internal/countmin"
)

// A sketch keeps no elements. Its Len is always 1, so that it stays stored even
// when nothing has been added to it.

// IsSketch reports whether the kind is a Bloom filter or a count-min sketch.
func (k Kind) IsSketch() bool {
	return k == KindBloom || k == KindCountMin
}

// Sketches returns how many keys hold one, with the expired keys not yet found.
func (s *Store) Sketches() (n int) {
	for i := range s.dbs {
		n += s.dbs[i].boxes.sketches
	}
	return n
}

// Bloom is a value that tells which items it may have seen.
type Bloom struct{ *bloom.Filter }

// Kind implements Object.
func (Bloom) Kind() Kind { return KindBloom }

// Len implements Object.
func (Bloom) Len() int { return 1 }

// Packed implements Object.
func (Bloom) Packed() ([]byte, bool) { return nil, false }

// Copy implements Object.
func (b Bloom) Copy() Object { return Bloom{b.Clone()} }

// CountMin is a value that estimates how often it has seen an item.
type CountMin struct{ *countmin.Sketch }

// Kind implements Object.
func (CountMin) Kind() Kind { return KindCountMin }

// Len implements Object.
func (CountMin) Len() int { return 1 }

// Packed implements Object.
func (CountMin) Packed() ([]byte, bool) { return nil, false }

// Copy implements Object.
func (s CountMin) Copy() Object { return CountMin{s.Clone()} }
