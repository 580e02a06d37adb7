package command

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/store"
)

func TestLargeBitmapChangesInPlaceUnlessItIsHeld(t *testing.T) {
	for _, write := range []string{"SETBIT b 0 1", "BITFIELD b SET u8 0 128"} {
		f := newFixture()
		peek := func() store.Entry {
			entry, _ := f.data.DB(0).Peek([]byte("b"))
			return entry
		}
		f.run(t, "SETBIT b 1000000 1")
		original := peek().Blob
		f.run(t, write)
		require.Same(t, original, peek().Blob, write)

		f.run(t, "SETBIT b 0 0")
		original.Retain() // as a reply or a snapshot does
		f.run(t, write)
		assert.EqualValues(t, 0, original.Bytes()[0], write)
		assert.EqualValues(t, 128, peek().Bytes[0], write)
	}
}

func TestSnapshotHasAHyperLogLogFromBeforeItsCount(t *testing.T) {
	f := newFixture()
	f.run(t, "PFADD h a")
	before, _ := f.data.DB(0).Peek([]byte("h"))
	want := []string{string(before.Bytes)}
	var emitted []string
	f.data.StartSnapshot(func(_ int, _ []byte, entry store.Entry) { emitted = append(emitted, string(entry.Bytes)) })
	f.run(t, "PFCOUNT h")
	assert.Equal(t, want, emitted)
}
