package follower

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
)

const introduced = "-NOAUTH\r\n+OK\r\n-ERR Unrecognized REPLCONF option: version\r\n"

// greet takes replies as a link does, and returns what is left for the stream.
func greet(t *testing.T, replies io.Reader) (rest []byte, err error) {
	in := bufio.NewReader(replies)
	at, isFull, err := linkOptions{from: replication.Position{ID: someID, Offset: 5}}.handshake(io.Discard, in)
	if err == nil && isFull {
		err = unframe(in, func(file *bufio.Reader) error {
			_, err := rdb.Load(file, storeOf("old"), rdb.LoadOptions{})
			return err
		})
	}
	if err != nil {
		return nil, err
	}
	require.True(t, replication.IsID(at.ID) && (isFull || at.Offset == 5))
	return io.ReadAll(in)
}

func TestSnapshotEndsWhereTheStreamStarts(t *testing.T) {
	for _, sync := range fullSyncs() {
		for _, pace := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader} {
			rest, err := greet(t, pace(strings.NewReader(introduced+sync+"stream")))
			require.NoError(t, err)
			require.Equal(t, "stream", string(rest))
		}
		for n := range len(sync) {
			_, err := greet(t, strings.NewReader(introduced+sync[:n]))
			require.Error(t, err, "cut after %d bytes", n)
		}
	}
}

func FuzzHandshake(f *testing.F) {
	for _, answer := range append(fullSyncs(), "+CONTINUE "+someID+"\r\n", "-NOMASTERLINK\r\n") {
		f.Add(introduced + answer)
	}
	f.Fuzz(func(t *testing.T, replies string) { _, _ = greet(t, strings.NewReader(replies)) })
}
