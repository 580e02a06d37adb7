package rdb

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/redigo/internal/compact"
	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// valueReader reads values. Its buffers serve one value after another.
type valueReader struct {
	input
	version       version
	expiredBefore int64          // what has an earlier deadline is dropped; 0 keeps everything
	droppedFields bool           // a hash has lost a field that way
	elements      *nameSet       // of the current collection; nil unless this is a Check
	container     []byte         // the string that cursor reads
	cursor        compact.Cursor // see open
	packed        []byte         // see room
	sorted        zset.Loader
	listed        deque.Builder
	hashed        dict.Loader
	members       set.Loader
	first, second []byte // buffers for the current element, or the two of a pair
}

// compactForm is a function such as compact.Listpack.
type compactForm func([]byte) compact.Cursor

// compactForms has the form of each type whose value is one string full of elements.
var compactForms = [256]compactForm{
	typeListZiplist:  compact.Ziplist,
	typeSetIntset:    compact.Intset,
	typeSetListpack:  compact.Listpack,
	typeHashZipmap:   compact.Zipmap,
	typeHashZiplist:  compact.Ziplist,
	typeHashListpack: compact.Listpack,
	typeZSetZiplist:  compact.Ziplist,
	typeZSetListpack: compact.Listpack,
}

// collection reads a value of any type but typeString. It reports false after an
// error, and for a collection without elements, which no key can hold. The entry's Bytes
// are valid until the next value.
func (r *valueReader) collection(valueType byte) (store.Entry, bool) {
	object := r.object(valueType)
	if !r.ok() || object.Len() == 0 {
		return store.Entry{}, false
	}
	return store.EntryOf(object, store.NoDeadline), true
}

func (r *valueReader) object(valueType byte) store.Object {
	form := compactForms[valueType]
	switch valueType {
	case typeList, typeListZiplist:
		return r.list(form)
	case typeListQuicklist, typeListQuicklist2:
		return r.quicklist(valueType)
	case typeSet, typeSetIntset, typeSetListpack:
		return r.set(form)
	case typeHash, typeHashZipmap, typeHashZiplist, typeHashListpack:
		return r.hash(form)
	case typeZSet:
		return r.zset(form, r.textScore)
	case typeZSet2:
		return r.zset(form, r.binaryScore)
	case typeZSetZiplist, typeZSetListpack:
		return r.zset(form, r.compactScore)
	case typeStreamListpacks, typeStreamListpacks2, typeStreamListpacks3:
		return r.stream(valueType)
	case typeModule, typeModule2:
		return r.module(valueType)
	}
	switch {
	case r.version.valkey && valueType == typeValkeyHash2:
		return r.valkeyHash()
	case !r.version.valkey && valueType >= typeHashMetadataPreGA && valueType <= typeArray:
		return r.redisObject(valueType)
	}
	r.fail(unsupported("a value of the unknown type %d, in %s", valueType, r.version))
	return nil
}

// redisObject reads a value of a type that only Redis has.
func (r *valueReader) redisObject(valueType byte) store.Object {
	switch valueType {
	case typeHashMetadataPreGA:
		return r.metadataHash(0)
	case typeHashListpackExPreGA:
		return r.listpackExHash()
	case typeHashMetadata:
		earliest := r.int64()
		return r.metadataHash(earliest - 1)
	case typeHashListpackEx:
		r.int64() // the earliest deadline, which may be one that has since been removed
		return r.listpackExHash()
	case typeStreamListpacks4, typeStreamListpacks5:
		return r.stream(valueType)
	case typeArray:
		r.fail(unsupported("an array, the type of ARSET"))
	}
	return nil
}

// open reads a string, and points the cursor at the elements in it.
func (r *valueReader) open(form compactForm) {
	r.container = r.appendString(r.container[:0], maxContainer)
	r.cursor = form(r.container)
}

// each calls read for each item of a collection, which is in a compact form or, if
// that is nil, a count and then strings. read gets the item's elements from next.
func (r *valueReader) each(form compactForm, read func()) {
	if form == nil {
		for n := r.length(); n > 0 && r.ok(); n-- {
			read()
		}
		return
	}
	r.open(form)
	for r.ok() && r.cursor.More() {
		read()
	}
	r.fail(r.cursor.Err())
}

// next returns the next element of the collection that each is reading. It is valid
// until buffer's next use, though it may lie elsewhere.
func (r *valueReader) next(buffer *[]byte, form compactForm) []byte {
	if form != nil {
		*buffer = r.nextElement().Append((*buffer)[:0])
		return *buffer
	}
	from, to := plainString(r.window[r.used:])
	if to > len(r.window)-r.used {
		*buffer = r.appendString((*buffer)[:0], maxString)
		return *buffer
	}
	element := r.window[r.used+from : r.used+to]
	r.used += to
	if r.source != nil { // the window will move
		*buffer = append((*buffer)[:0], element...)
		return *buffer
	}
	return element
}

// plainString returns where the bytes of the string that starts b lie. Unless it is
// of the common sort, not encoded and under 16 KB, to is beyond b.
func plainString(b []byte) (from, to int) {
	switch {
	case len(b) < 2 || b[0] >= length32Bit:
		return 0, math.MaxInt
	case b[0] < length14Bit:
		return 1, 1 + int(b[0])
	}
	return 2, 2 + int(b[0]-length14Bit)<<8 + int(b[1])
}

// nextElement returns the cursor's next element.
func (r *valueReader) nextElement() compact.Element {
	e := r.cursor.Next()
	r.within(uint64(len(e.Bytes)), maxString)
	r.fail(r.cursor.Err())
	return e
}

func (r *valueReader) list(form compactForm) store.Object {
	r.each(form, func() { r.push(form) })
	return store.List{Deque: r.listed.Finish(r.room())}
}

func (r *valueReader) push(form compactForm) {
	if element := r.next(&r.first, form); r.elements == nil {
		r.listed.Add(element)
	}
}

// quicklist reads a list that comes in nodes.
func (r *valueReader) quicklist(valueType byte) store.Object {
	for range r.items {
		kind, form := uint64(nodePacked), compact.Ziplist
		if valueType == typeListQuicklist2 {
			kind, form = r.length(), compact.Listpack
		}
		switch kind {
		case nodePlain:
			r.push(nil)
		case nodePacked:
			r.each(form, func() { r.push(form) })
		default:
			r.fail(fmt.Errorf("a list has a node of the unknown kind %d", kind))
		}
	}
	return store.List{Deque: r.listed.Finish(r.room())}
}

// room returns the place in which to build a collection for as long as it is packed.
// It serves the next value too.
func (r *valueReader) room() []byte {
	r.packed = slices.Grow(r.packed, 32<<10)
	return r.packed
}

// expected returns how many items a collection without a compact form says it has, but
// no more than the bytes that have arrived could be.
func (r *valueReader) expected(form compactForm) int {
	if form != nil || r.elements != nil {
		return 0
	}
	ahead := input{window: r.window, used: r.used}
	return int(min(ahead.length(), uint64(len(r.window)-r.used)/4))
}

func (r *valueReader) set(form compactForm) store.Object {
	members := set.New()
	members.View(r.room())
	r.members.Start(members, r.expected(form))
	r.each(form, func() {
		if array, width := r.cursor.Ints(); form != nil && width > 0 && members.AdoptInts(array, width) {
			r.cursor = compact.Cursor{}
			return
		}
		if member := r.next(&r.first, form); r.keeps(member) && !r.members.Add(member) {
			r.fail(errTwice("member", member))
		}
	})
	r.members.Finish()
	return store.Set{Set: members}
}

func (r *valueReader) zset(form compactForm, readScore func() float64) store.Object {
	r.sorted.Start(r.expected(form))
	r.each(form, func() {
		member := r.next(&r.first, form)
		score := readScore()
		if math.IsNaN(score) {
			r.fail(errNaN)
		}
		if r.ok() && r.keeps(member) && !r.sorted.Add(zset.Element{Score: score, Member: member}) {
			r.fail(errTwice("member", member))
		}
	})
	return store.ZSet{Set: r.sorted.Finish(r.room())}
}

func (r *valueReader) binaryScore() float64 {
	return math.Float64frombits(uint64(r.int64()))
}

// textScore reads a byte of length and then digits. Three lengths are scores themselves.
func (r *valueReader) textScore() float64 {
	n := r.byte()
	switch n {
	case 253:
		return math.NaN()
	case 254:
		return math.Inf(1)
	case 255:
		return math.Inf(-1)
	}
	r.second = r.appendBytes(r.second[:0], int(n))
	return parseScore(r.second)
}

func (r *valueReader) compactScore() float64 {
	e := r.nextElement()
	if e.IsInt() {
		return float64(e.Int)
	}
	return parseScore(e.Bytes)
}

// parseScore returns NaN for text that is not a number.
func parseScore(text []byte) float64 {
	score, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return math.NaN()
	}
	return score
}
