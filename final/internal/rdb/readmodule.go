package rdb

import (
	"fmt"
	"slices"

	"example.com/redigo/internal/bloom"
	"example.com/redigo/internal/countmin"
	"example.com/redigo/internal/store"
)

// redisBloomTypes are the types of the module whose commands our sketches answer to.
// Its hash functions and layouts are not ours, so its values cannot be converted.
var redisBloomTypes = []string{"MBbloom--", "MBbloomCF", "CMSk-TYPE", "TopK-TYPE", "TDIS-TYPE"}

// moduleType reads a module type's ID.
func (in *input) moduleType() (name string, version uint64) {
	id := in.length()
	version = id % (1 << moduleVersionBits)
	id >>= moduleVersionBits
	return moduleName(id, moduleNameLength), version
}

// moduleName spells the n letters in the low bits of id.
func moduleName(id uint64, n int) string {
	letters := make([]byte, n)
	for i := range slices.Backward(letters) {
		letters[i] = moduleAlphabet[id%64]
		id /= 64
	}
	return string(letters)
}

// module reads a module's value, which must be one of our sketches.
func (r *valueReader) module(valueType byte) store.Object {
	name, version := r.moduleType()
	switch {
	case slices.Contains(redisBloomTypes, name):
		r.fail(unsupported("a value of RedisBloom's type %q", name))
	case valueType != typeModule2 || (name != moduleBloom && name != moduleCountMin):
		r.fail(unsupported("a value of the module type %q", name))
	case version != moduleVersion:
		r.fail(unsupported("version %d of the type %q", version, name))
	}
	data := r.moduleStrings()
	if !r.ok() {
		return nil
	}
	if name == moduleBloom {
		filter, err := bloom.Decode(data)
		r.fail(err)
		return store.Bloom{Filter: filter}
	}
	sketch, err := countmin.Decode(data)
	r.fail(err)
	return store.CountMin{Sketch: sketch}
}

// moduleStrings reads a module's items, which must be strings, and joins them.
func (r *valueReader) moduleStrings() []byte {
	r.container = r.container[:0]
	for op := r.length(); op != moduleOpEOF; op = r.length() {
		if op != moduleOpString {
			r.fail(fmt.Errorf("a sketch has an item of the kind %d, which is not a string", op))
		}
		r.container = r.appendString(r.container, maxContainer-len(r.container))
	}
	return r.container
}

// keyMeta reads what modules have attached to the next key. Each class of it says
// whether a server without the module may drop it. If one may not, keyMeta returns
// the refusal, and leaves it to the caller to name the key.
func (r *valueReader) keyMeta() (refusal error) {
	// A class is a name, and below that 5 bits of version and 3 of flags.
	const nameLength, nameShift, mayDrop = 4, 8, 1
	for range r.items {
		class := uint64(uint32(r.int32()))
		if class&mayDrop == 0 {
			refusal = unsupported("a module's metadata, of the class %q", moduleName(class>>nameShift, nameLength))
		}
		r.skipModuleItems()
	}
	return refusal
}

func (r *valueReader) skipModuleItems() {
	for op := r.length(); op != moduleOpEOF; op = r.length() {
		switch op {
		case moduleOpSigned, moduleOpUnsigned:
			r.length()
		case moduleOpFloat:
			r.int32()
		case moduleOpDouble:
			r.int64()
		case moduleOpString:
			r.skipString()
		default:
			r.fail(fmt.Errorf("a module's data has an item of the unknown kind %d", op))
		}
	}
}
