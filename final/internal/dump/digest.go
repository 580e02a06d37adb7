package dump

import (
	"hash/maphash"
	"slices"

	"example.com/redigo/internal/store"
)

// Digest returns a hash of a key's value and deadline that does not depend on how
// the value lies in memory, and the number of bytes that went into it.
func Digest(seed maphash.Seed, entry store.Entry) (sum uint64, size int) {
	type element struct {
		position int
		command  string
		args     uint64
	}
	position := 0
	emit := func(_ int, name string, args [][]byte) {
		for words := range slices.Chunk(args[1:], wordsPerElement(entry.Kind)) {
			e := element{position: position, command: name}
			for _, word := range words {
				e.args = maphash.Comparable(seed, [2]uint64{e.args, maphash.Bytes(seed, word)})
				size += len(word) + 1
			}
			sum += maphash.Comparable(seed, e)
			if entry.Kind != store.KindSet && entry.Kind != store.KindHash { // whose elements have no order
				position++
			}
		}
	}
	Key(emit, 0, nil, entry)
	return sum, size
}

func wordsPerElement(kind store.Kind) int {
	if kind == store.KindHash {
		return 2
	}
	return 1
}
