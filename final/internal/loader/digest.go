package loader

import (
	"hash/maphash"
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// digest returns a hash of a key's value that does not depend on how the value lies
// in memory, and the number of bytes that went into it. It leaves out the deadline,
// and those details of a stream in which Redis's log and its snapshot disagree.
func digest(seed maphash.Seed, entry store.Entry) (sum uint64, size int) {
	type element struct {
		position int
		command  string
		args     uint64
	}
	position := 0
	emit := func(name string, args [][]byte) {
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
	if s, isStream := entry.Object.(store.Stream); isStream {
		outlineStream(emit, s.Stream)
	} else {
		entry.Deadline = store.NoDeadline
		command.Recreate(emit, nil, entry)
	}
	return sum, size
}

// outlineStream emits a stream's entries, its last ID, each group's position, and who
// has each pending entry. It emits no counter, no time and no idle consumer.
func outlineStream(emit command.Emitter, s *stream.Stream) {
	for e := range s.Range(stream.ID{}, stream.MaxID) {
		args := [][]byte{nil, e.ID.Append(nil)}
		for name, value := range e.Fields {
			args = append(args, name, value)
		}
		emit("xadd", args)
	}
	emit("xsetid", [][]byte{nil, s.History.LastID.Append(nil)})
	for _, g := range s.Groups() {
		emit("xgroup", [][]byte{nil, []byte(g.Name), g.Position.LastID.Append(nil)})
		for id, delivery := range g.Pending(stream.ID{}, stream.MaxID) {
			emit("xclaim", [][]byte{nil, []byte(delivery.Consumer), id.Append(nil)})
		}
	}
}

func wordsPerElement(kind store.Kind) int {
	if kind == store.KindHash {
		return 2
	}
	return 1
}
