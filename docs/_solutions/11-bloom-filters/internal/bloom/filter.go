package bloom

import (
	"errors"

	"myredis/internal/fixedhash"
)

// The limits of one filter.
const (
	maxSize   = 512 << 20 // bytes
	maxLayers = 1024
)

// ErrTooLarge means that one more layer would pass a limit.
var ErrTooLarge = errors.New("filter would exceed the maximum of 512 MB or 1024 layers")

// ErrFull means that a filter that may not grow has reached its capacity.
var ErrFull = errors.New("non scaling filter is full")

// Options are a filter's settings.
type Options struct {
	Rate      float64 // of false positives: above 0 and below 1
	Capacity  int     // of the first layer: at least 1
	Expansion int     // each layer holds this many times the last; 0 never grows
}

// Filter is a scalable Bloom filter: it adds a layer whenever the last is full.
type Filter struct {
	options  Options
	layers   []*Layer
	items    int // how many items were new
	capacity int // of all layers together
	next     int // the capacity of the next layer
}

// New returns an empty filter, or an error if it would be too large.
func New(options Options) (*Filter, error) {
	f := &Filter{options: options, next: options.Capacity}
	if err := f.grow(); err != nil {
		return nil, err
	}
	return f, nil
}

// grow appends an empty layer. After an error, nothing has changed.
func (f *Filter) grow() error {
	if f.next == 0 {
		return ErrFull
	}
	hashes := hashesFor(f.options.Rate)
	if f.options.Expansion > 0 {
		// The layers get 1/2, 1/4, 1/8... of the rate, which sum to less than 1.
		hashes += len(f.layers) + 1
	}
	words := wordsFor(f.next, hashes)
	if float64(f.Size())+8*words > maxSize || len(f.layers) == maxLayers {
		return ErrTooLarge
	}
	f.layers = append(f.layers, NewLayer(int(words), hashes))
	f.capacity += f.next
	f.next *= f.options.Expansion
	return nil
}

// Add adds item, and reports whether it was new. If it was not, or if there is
// an error, nothing has changed.
func (f *Filter) Add(item string) (bool, error) {
	if f.Has(item) {
		return false, nil
	}
	if f.items == f.capacity {
		if err := f.grow(); err != nil {
			return false, err
		}
	}
	f.layers[len(f.layers)-1].Add(fixedhash.Of(item))
	f.items++
	return true, nil
}

// Has reports whether item was probably added. A false is certain.
func (f *Filter) Has(item string) bool {
	sum := fixedhash.Of(item)
	for _, layer := range f.layers {
		if layer.Has(sum) {
			return true
		}
	}
	return false
}

// Len returns how many items were new when they were added.
func (f *Filter) Len() int {
	return f.items
}

// Capacity returns how many items fit before the filter has to grow.
func (f *Filter) Capacity() int {
	return f.capacity
}

// Layers returns the number of layers.
func (f *Filter) Layers() int {
	return len(f.layers)
}

// Size returns how many bytes the bits take.
func (f *Filter) Size() int {
	size := 0
	for _, layer := range f.layers {
		size += 8 * len(layer.words)
	}
	return size
}
