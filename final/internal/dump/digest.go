package dump

import (
	"hash/maphash"
	"slices"

	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// Digest returns a hash of a key's value that does not depend on how the value lies
// in memory, and the number of bytes that went into it. It leaves out the deadline,
// and those details of a stream in which Redis's log and its snapshot disagree.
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
	if s, isStream := entry.Object.(store.Stream); isStream {
		outlineStream(emit, s.Stream)
	} else {
		entry.Deadline = store.NoDeadline
		Key(emit, 0, nil, entry)
	}
	return sum, size
}

// outlineStream emits a stream's entries, its last ID, each group's position, and who
// has each pending entry. It emits no counter, no time and no idle consumer.
func outlineStream(emit Emitter, s *stream.Stream) {
	d := &streamDump{emit: func(name string, args [][]byte) { emit(0, name, args) }, stream: s}
	for e := range s.Range(stream.ID{}, stream.MaxID) {
		d.addEntry(e)
	}
	d.command("xsetid", "", idText(s.History.LastID))
	for _, g := range s.Groups() {
		d.command("xgroup", "", g.Name, idText(g.Position.LastID))
		for id, delivery := range g.Pending(stream.ID{}, stream.MaxID) {
			d.command("xclaim", "", delivery.Consumer, idText(id))
		}
	}
}

func wordsPerElement(kind store.Kind) int {
	if kind == store.KindHash {
		return 2
	}
	return 1
}
