package store

import (
	"encoding/binary"

	"example.com/redigo/internal/blob"
)

// boxes holds objects and large strings by number. The hash table is plain bytes,
// in which the garbage collector would not see a pointer, so a record has the
// number instead.
type boxes struct {
	all      []box
	free     []uint32
	bytes    int
	sketches int // how many boxes hold one
}

// box has an object or a blob. The zero box is empty.
type box struct {
	object Object
	blob   *blob.Blob
	size   int // when it was last saved
}

func objectBox(object Object) box {
	return box{object: object, size: object.Size()}
}

// blobBox takes over the caller's hold on large.
func blobBox(large *blob.Blob) box {
	return box{blob: large, size: large.Size()}
}

func (b box) holdsSketch() bool {
	return b.object != nil && b.object.Kind().IsSketch()
}

// release ends the box's hold on its blob, if it has one.
func (b box) release() {
	if b.blob != nil {
		b.blob.Release()
	}
}

// add keeps a box, and writes its number to payload.
func (b *boxes) add(payload []byte, content box) {
	if len(b.free) == 0 {
		b.free = append(b.free, uint32(len(b.all)))
		b.all = append(b.all, box{})
	}
	last := len(b.free) - 1
	binary.LittleEndian.PutUint32(payload, b.free[last])
	b.free = b.free[:last]
	*b.at(payload) = content
	b.bytes += content.size
	if content.holdsSketch() {
		b.sketches++
	}
}

func (b *boxes) at(payload []byte) *box {
	return &b.all[binary.LittleEndian.Uint32(payload)]
}

// take removes the box whose number is in payload, and returns it.
func (b *boxes) take(payload []byte) box {
	content := *b.at(payload)
	*b.at(payload) = box{}
	b.free = append(b.free, binary.LittleEndian.Uint32(payload))
	b.bytes -= content.size
	if content.holdsSketch() {
		b.sketches--
	}
	return content
}
