package bloom

// New returns an empty filter, or an error if it would be too large.
func New(options Options) (*Filter, error) {
	hashes := hashesFor(options.Rate)
	words := wordsFor(options.Capacity, hashes)
	if 8*words > maxSize {
		return nil, ErrTooLarge
	}
	return &Filter{layer: NewLayer(int(words), hashes)}, nil
}
