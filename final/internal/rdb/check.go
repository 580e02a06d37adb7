package rdb

import (
	"bufio"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
)

// Check reads one file as Load does with KeepExpired, and fails where that would. It
// copies the file to w, and builds no value, so it needs little memory.
func Check(r *bufio.Reader, w io.Writer) (Meta, error) {
	l := loader{checking: new(nameSet)}
	l.elements, l.copyTo = new(nameSet), w
	return l.file(r)
}

// keeps reports whether a collection is to take the element with this name, which must
// be unique in it. A check takes only the name's fingerprint.
func (r *valueReader) keeps(name []byte) bool {
	if r.elements != nil {
		r.elements.add(0, name)
	}
	return r.elements == nil
}

// checkValue reads a value and lets it go.
func (l *loader) checkValue(valueType byte) {
	if valueType == typeString {
		l.skipString()
		return
	}
	l.object(valueType)
	l.fail(l.elements.finish("an element"))
}

// nameSet finds a name that comes twice by an 8-byte fingerprint. Among ten million
// names, two share a fingerprint by chance in one check of 300,000.
type nameSet struct {
	seed    maphash.Seed // new for each check, so that such a chance does not repeat
	full    [][]uint64   // one growing slice would leave its old arrays as garbage
	current []uint64
	sorted  []uint64
}

const fingerprintsPerChunk = 16 << 10

func (f *nameSet) add(db int, name []byte) {
	if f.seed == (maphash.Seed{}) {
		f.seed = maphash.MakeSeed()
	}
	if len(f.current) == fingerprintsPerChunk {
		f.full = append(f.full, f.current)
		f.current = make([]uint64, 0, fingerprintsPerChunk)
	}
	f.current = append(f.current, maphash.Bytes(f.seed, name)+uint64(db))
}

// finish forgets the names, and fails if one has come twice. It sorts a share of them
// at a time, to need no second copy of all.
func (f *nameSet) finish(what string) error {
	const mostShares = 16
	chunks := append(f.full, f.current)
	f.full, f.current = chunks[:0], f.current[:0]
	defer clear(chunks)
	shares := uint64(min(len(chunks), mostShares))
	for share := range shares {
		f.sorted = f.sorted[:0]
		for _, chunk := range chunks {
			for _, sum := range chunk {
				if sum>>32*shares>>32 == share {
					f.sorted = append(f.sorted, sum)
				}
			}
		}
		slices.Sort(f.sorted)
		if len(slices.Compact(f.sorted)) < len(f.sorted) {
			return fmt.Errorf("%s comes twice", what)
		}
	}
	return nil
}
