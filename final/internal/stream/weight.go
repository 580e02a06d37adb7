package stream

import "example.com/redigo/internal/resp"

// Where a block ends.
//
// Approximate trimming removes only whole blocks, so a client can see where they
// end. Ours end where Redis's nodes do with its default settings. A block's weight
// is the size that it would have there, as a listpack, which is more than it has here.

const (
	// MaxBlockEntries is the most entries that a block is ever given.
	MaxBlockEntries = 100
	maxBlockWeight  = 4096
)

// hasRoom reports whether b takes one more entry.
func (b *block) hasRoom(fields [][]byte) bool {
	weight := int(b.weight)
	for _, field := range fields {
		weight += len(field)
	}
	return weight < maxBlockWeight && b.added < MaxBlockEntries
}

// FillBlock makes the last block count as having been given at least so many entries
// and so much weight. A loader uses it to end blocks where the file's nodes end.
func (s *Stream) FillBlock(entries, weight int) {
	if tail := s.blocks.editLast(); tail != nil {
		b := &tail.value
		b.added = max(b.added, uint8(min(entries, MaxBlockEntries)))
		b.weight = max(b.weight, uint16(min(weight, maxBlockWeight)))
	}
}

// emptyWeight returns the weight of a block that has only the names of fields.
func emptyWeight(fields [][]byte) int {
	const framing = 7 + 3*2 // the listpack's own, two counts and a terminator
	weight := framing + numberWeight(int64(len(fields)/2))
	for i := 0; i < len(fields); i += 2 {
		weight += stringWeight(fields[i])
	}
	return weight
}

// entryWeight returns what an entry adds to the weight of its block.
func entryWeight(base, id ID, fields [][]byte, sharesNames bool) int {
	const flags = 2
	weight := flags + numberWeight(int64(id.Ms-base.Ms)) + numberWeight(int64(id.Seq-base.Seq))
	pairs := int64(len(fields) / 2)
	for i := 1; i < len(fields); i += 2 {
		weight += stringWeight(fields[i])
	}
	if sharesNames {
		return weight + numberWeight(pairs+3) // the count of its elements
	}
	for i := 0; i < len(fields); i += 2 {
		weight += stringWeight(fields[i])
	}
	return weight + numberWeight(pairs) + numberWeight(2*pairs+4)
}

func stringWeight(s []byte) int {
	if n, ok := resp.ParseInt(s); ok {
		return numberWeight(n)
	}
	switch {
	case len(s) < 64:
		return len(s) + 2
	case len(s) < 126:
		return len(s) + 3
	}
	return len(s) + 4
}

func numberWeight(n int64) int {
	fits := func(bits int) bool { return n>>(bits-1) == 0 || n>>(bits-1) == -1 }
	switch {
	case 0 <= n && n < 128:
		return 2
	case fits(13):
		return 3
	case fits(16):
		return 4
	case fits(24):
		return 5
	case fits(32):
		return 6
	}
	return 10
}
