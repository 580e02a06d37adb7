package replication

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

var someID = strings.Repeat("a", idLength)

func newStore() *store.Store {
	return store.New(func() int64 { return 1 })
}

// snapshots returns one snapshot in both of its framings.
func snapshots(t testing.TB) []string {
	data := newStore()
	data.DB(0).PutString([]byte("k"), []byte("v"), store.NoDeadline)
	var file bytes.Buffer
	require.NoError(t, rdb.Save(&file, data, rdb.Meta{StreamDB: 3}))
	return []string{fmt.Sprintf("\n\n$%d\r\n%s", file.Len(), &file), fmt.Sprintf("\n$EOF:%s\r\n%s%[1]s", someID, &file)}
}

func TestSnapshotEndsWhereTheStreamStarts(t *testing.T) {
	for _, framed := range snapshots(t) {
		for _, pace := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader} {
			in, data := bufio.NewReader(pace(strings.NewReader(framed+"stream"))), newStore()
			meta, err := readSnapshot(in, data)
			require.NoError(t, err)
			rest, err := io.ReadAll(in)
			require.NoError(t, err)
			assert.Equal(t, "stream", string(rest))
			assert.Equal(t, []int{3, 1}, []int{meta.StreamDB, data.Len()})
		}
	}
}

func TestCutSnapshotIsAnError(t *testing.T) {
	for _, framed := range snapshots(t) {
		for n := range len(framed) {
			_, err := readSnapshot(bufio.NewReader(strings.NewReader(framed[:n])), newStore())
			require.Error(t, err, "cut after %d bytes", n)
		}
	}
}

func FuzzHandshake(f *testing.F) {
	const introduced = "+PONG\r\n+OK\r\n-ERR Unrecognized REPLCONF option: version\r\n"
	for _, framed := range snapshots(f) {
		f.Add(introduced + "+FULLRESYNC " + someID + " 7\r\n" + framed)
	}
	f.Add(introduced + "+CONTINUE " + someID + "\r\n")
	f.Add(introduced + "-NOMASTERLINK\r\n")
	f.Fuzz(func(t *testing.T, replies string) {
		link := &Link{options: LinkOptions{From: Position{someID, 5}}}
		in := bufio.NewReader(strings.NewReader(replies))
		start, isFull, err := link.handshake(io.Discard, in)
		if err != nil {
			return
		}
		require.True(t, isID(start.ID))
		if isFull {
			_, _ = readSnapshot(in, newStore()) // it must only not panic
		} else {
			require.Equal(t, int64(5), start.Offset)
		}
	})
}
