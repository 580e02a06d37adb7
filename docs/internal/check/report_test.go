package check

import (
	"bufio"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// canned returns the address of a server that gives every client one answer.
func canned(t *testing.T, answer string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			c, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer c.Close()
				_, _ = io.WriteString(c, answer)
				_, _ = io.Copy(io.Discard, c)
			}()
		}
	}()
	return listener.Addr().String()
}

func TestAFailureShowsTheFirstWrongByte(t *testing.T) {
	out, _ := runFor(t, 3, Options{Addr: canned(t, "+PONG\n\x1b[2J")})
	assert.Contains(t, out, `
  command   PING
  sent      *1\r\n$4\r\nPING\r\n
  expected  +PONG\r\n
  received  +PONG\n\x1b[2J
                 ^ first wrong byte, at offset 5
`)
	assert.Contains(t, out, "Cause: The reply is framed wrongly.")
	assert.Contains(t, out, "step03-resp/README.md#lengths-not-delimiters\n")
	assert.NotContains(t, out, "\x1b")

	out, _ = runFor(t, 3, Options{Addr: canned(t, "?"), Colour: true})
	assert.Contains(t, out, "\x1b[1;31mFAIL\x1b[0m")
}

func TestSilenceIsAFailure(t *testing.T) {
	t.Parallel()
	out, _ := runFor(t, 3, Options{Addr: canned(t, ""), Patience: 500 * time.Millisecond})
	assert.Contains(t, out, "did not answer within 500ms")
	assert.Contains(t, out, "received  (nothing)")
}

func TestTheMarkStandsUnderTheWrongByte(t *testing.T) {
	for _, filler := range []string{"a", "\x00", "\r\n"} {
		for _, n := range []int{0, 5, 30, 5000} {
			var out strings.Builder
			same := strings.Repeat(filler, n)
			report{out: &out}.compare(comparison{exactly(same + "Y" + same), same + "Z" + same, len(same)})
			lines := strings.Split(out.String(), "\n")
			column := strings.Index(lines[2], "^")
			assert.Equal(t, "YZ", lines[0][column:column+1]+lines[1][column:column+1], out.String())
			assert.Less(t, len(lines[1]), 120)
		}
	}
}

func read(text string) (reply, error) {
	return readReply(bufio.NewReader(strings.NewReader(text)))
}

func TestReadReply(t *testing.T) {
	const hello = "%2\r\n+a\r\n~2\r\n,1.5\r\n_\r\n$4\r\nb\r\nc\r\n:-7\r\n"
	got, err := read(hello + "+next\r\n")
	require.NoError(t, err)
	assert.Equal(t, hello, got.raw)
	assert.Equal(t, []string{"a", "2", "b\r\nc", "-7"}, got.texts())
	assert.Equal(t, []string{"1.5", ""}, got.items[1].texts())

	for _, bad := range []string{"\r\n", "+OK\n", "?1\r\n", ":x\r\n", "$-2\r\n", "$1\r\nabc", "$99999999999\r\n", strings.Repeat("*1\r\n", 99)} {
		_, err := read(bad)
		assert.ErrorIs(t, err, errNotRESP, "%q", bad)
	}
}

func TestWantsRefuseNearMisses(t *testing.T) {
	ab := []string{"a", "b"}
	for text, w := range map[string]want{
		":4\r\n":                       between(1, 3),
		":0\r\n":                       between(1, 3),
		"$1\r\nc\r\n":                  oneOf(ab),
		"*2\r\n$1\r\na\r\n$1\r\na\r\n": members(ab...),
		"*2\r\n+a\r\n+b\r\n":           members(ab...),
		"*1\r\n$1\r\nc\r\n":            picks(1, ab),
	} {
		got, err := read(text)
		require.NoError(t, err)
		assert.False(t, w.accepts(got), "%q", text)
	}
}

func FuzzReadReply(f *testing.F) {
	f.Add("*2\r\n$1\r\na\r\n%1\r\n:1\r\n_\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		got, _ := read(text)
		assert.True(t, strings.HasPrefix(text, got.raw))
	})
}
