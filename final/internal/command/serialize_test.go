package command

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

// The differential test compares the replies with Redis's. These tests see the rest.

// newerSet is the set {a} as a listpack, which Redis 7.0 cannot read.
const newerSet = "\x14\x0a\x0a\x00\x00\x00\x01\x00\x81a\x02\xff"

// restoreAtVersion11 runs RESTORE k with the given ttl, type and value, and options.
func (f *fixture) restoreAtVersion11(t *testing.T, ttl, value, options string) error {
	t.Helper()
	r := f.parse(t, "restore k "+ttl+" payload "+options)
	payload := append([]byte(value), 11, 0)
	r.Args[3] = binary.LittleEndian.AppendUint64(payload, crc64.Update(0, payload))
	return f.try(r)
}

func TestRestorePropagatesOurOwnPayloadAndAPointInTime(t *testing.T) {
	f := newFixture()
	var got []string
	f.executor.effects.Attach(func(_ int, name string, args [][]byte) {
		got = []string{name}
		for _, arg := range args {
			got = append(got, string(arg))
		}
	})
	require.NoError(t, f.restoreAtVersion11(t, "100", newerSet, "freq 9"))
	entry, _ := f.data.DB(0).Peek([]byte("k"))
	assert.Equal(t, []string{"restore", "k", "101", string(new(rdb.Codec).Encode(entry)), "replace", "absttl", "freq", "9"}, got)

	require.NoError(t, f.restoreAtVersion11(t, "1", newerSet, "absttl replace"))
	assert.Equal(t, []string{"del", "k"}, got)
	assert.Zero(t, f.data.Len())
}

func TestRestoreKeepsAnExpiredKeyDuringAReplay(t *testing.T) {
	f := newFixture()
	f.data = store.New(func() int64 { return 1000 })
	f.executor = NewExecutor(f.data, f.executor.effects)
	f.data.Freeze(true)
	require.NoError(t, f.restoreAtVersion11(t, "500", newerSet, "absttl"))
	entry, _ := f.data.DB(0).Peek([]byte("k"))
	assert.EqualValues(t, 500, entry.Deadline)
}

func TestRestoreUnderLRUAndLFU(t *testing.T) {
	f := newFixture()
	f.data.TrackRecency(true)
	require.ErrorIs(t, f.restoreAtVersion11(t, "0", newerSet, "idletime 5"), errIdleUnderLRU)
	f.data.Freeze(true)
	require.NoError(t, f.restoreAtVersion11(t, "0", newerSet, "idletime 5"))
	f.data.Freeze(false)

	f.data.CountUses(store.Counting{On: true})
	require.NoError(t, f.restoreAtVersion11(t, "0", newerSet, "replace freq 200"))
	assert.EqualValues(t, 200, f.data.DB(0).Frequency([]byte("k")))
}

func TestRestoreNamesWhatWeLack(t *testing.T) {
	f := newFixture()
	f.run(t, "set k old")
	err := f.restoreAtVersion11(t, "0", "\x16\x01\x07\x01f\x01v", "replace")
	require.EqualError(t, err, `ERR Bad data format: not supported: a hash with deadlines on its fields, such as "f"`)
	entry, _ := f.data.DB(0).Peek([]byte("k"))
	assert.Equal(t, "old", string(entry.Bytes))
}
