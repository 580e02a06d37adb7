package rdb

import (
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// Two forms of one version.
//
// An item of a listpack ends in its own size, the back-length, at 7 bits to a byte.
// For the three sizes that just fill 2, 3 or 4 bytes, Redis long took a byte more.
// Redis 8.8 and Valkey 9.1 take the fewest, and nothing in a file says which it has.
// Every release works out the number of bytes from the size, and crashes on the other
// form. No bytes satisfy both, and a string that long has only one encoding.
//
// We read either form. We write the padded one, which goes with our version, unless
// Meta asks for the other. Only our streams have listpacks.

// longStringHead is the size of what comes before a string of 4096 bytes or more.
const longStringHead = 5

// backLengthBytes returns how many bytes an item's size takes.
func backLengthBytes(size int, short bool) int {
	if !short && isPadded(size) {
		size++
	}
	n := 1
	for ; size >= 1<<7; size >>= 7 {
		n++
	}
	return n
}

// isPadded reports whether the two forms differ for an item of this size.
func isPadded(size int) bool {
	return size == 1<<14-1 || size == 1<<21-1 || size == 1<<28-1
}

// HasTwoForms reports whether some releases would crash on what Encode makes of entry.
func HasTwoForms(entry store.Entry) bool {
	if entry.Kind != store.KindStream {
		return false
	}
	for e := range entry.Open().(store.Stream).Range(stream.ID{}, stream.MaxID) {
		for name, value := range e.Fields {
			if isPadded(longStringHead+len(name)) || isPadded(longStringHead+len(value)) {
				return true
			}
		}
	}
	return false
}
