package rdb

import (
	"encoding/binary"
	"math"
	"strings"

	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/skiplist"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// writtenTypes has the type in which each kind is written. A collection has the
// plainest there is: a count, and then the elements. Redis packs it as it loads it.
var writtenTypes = [...]byte{
	store.KindString:   typeString,
	store.KindSet:      typeSet,
	store.KindZSet:     typeZSet2,
	store.KindHash:     typeHash,
	store.KindList:     typeList,
	store.KindBloom:    typeModule2,
	store.KindCountMin: typeModule2,
	store.KindStream:   typeStreamListpacks2,
}

// value writes a whole value.
func (e *encoder) value(entry store.Entry) {
	if entry.Object != nil {
		e.object(entry.Object)
	} else {
		e.packed(entry.Kind, entry.Bytes)
	}
}

// packed writes a string or a packed collection. Opening that would copy it.
func (e *encoder) packed(kind store.Kind, value []byte) {
	switch kind {
	case store.KindString:
		e.string(value)
	case store.KindSet:
		e.set.View(value)
		e.object(store.Set{Set: &e.set})
	case store.KindZSet:
		e.count(skiplist.PackedLen(value))
		for element := range skiplist.PackedElements(value) {
			e.scored(element)
		}
	case store.KindHash:
		e.hash.View(value)
		e.object(store.Hash{Dict: &e.hash})
	case store.KindList:
		e.count(deque.PackedLen(value))
		for element := range deque.PackedElements(value) {
			e.string(element)
		}
	default:
		panic("rdb: no case for a packed " + kind.String())
	}
}

func (e *encoder) object(object store.Object) {
	switch object := object.(type) {
	case store.Set:
		e.count(object.Len())
		for member := range object.All() {
			e.string(member)
		}
	case store.ZSet:
		e.count(object.Len())
		for element := range object.All() {
			e.scored(element)
		}
	case store.Hash:
		e.count(object.Len())
		for field, value := range object.All() {
			e.field(dict.Entry{Key: field, Value: value})
		}
	case store.List:
		e.count(object.Len())
		for _, element := range object.From(0) {
			e.string(element)
		}
	case store.Stream:
		e.streamSteps(object.Stream).finish()
	case store.Bloom:
		e.sketchSteps(moduleBloom, object.View()).finish()
	case store.CountMin:
		e.sketchSteps(moduleCountMin, object.View()).finish()
	default:
		panic("rdb: no case for the kind " + object.Kind().String())
	}
}

func (e *encoder) scored(element zset.Element) {
	e.string(element.Member)
	e.buf = binary.LittleEndian.AppendUint64(e.buf, math.Float64bits(element.Score))
}

func (e *encoder) field(entry dict.Entry) {
	e.string(entry.Key)
	e.string(entry.Value)
}

// sketchPieces is a sketch's binary form, a few kilobytes at a time.
type sketchPieces interface {
	AppendNext(dst []byte) (out []byte, more bool)
}

// sketchSteps writes a sketch as the value of a module type, with a string for each piece.
func (e *encoder) sketchSteps(module string, sketch sketchPieces) step {
	pieces := func() (more bool) {
		e.piece, more = sketch.AppendNext(e.piece[:0])
		e.length(moduleOpString)
		e.count(len(e.piece))
		e.bytes(e.piece)
		return more
	}
	return inTurn(
		once(func() { e.length(writtenModuleID(module)) }),
		pieces,
		once(func() { e.length(moduleOpEOF) }),
	)
}

func writtenModuleID(name string) uint64 {
	var id uint64
	for _, c := range name {
		id = id<<6 | uint64(strings.IndexRune(moduleAlphabet, c))
	}
	return id<<moduleVersionBits | moduleVersion
}
