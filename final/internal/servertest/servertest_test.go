package servertest

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(raw string) (Reply, error) {
	return ReadReply(bufio.NewReader(strings.NewReader(raw)))
}

func TestReadReplyParsesNestedReplies(t *testing.T) {
	const raw = "%2\r\n+set\r\n~2\r\n$2\r\n\r\n\r\n:-7\r\n$5\r\nnulls\r\n*3\r\n_\r\n$-1\r\n*-1\r\n"
	r, err := parse(raw + "+next\r\n")
	require.NoError(t, err)
	assert.Equal(t, raw, r.Raw)
	set, nulls := r.Fields()["set"], r.Fields()["nulls"]
	assert.Equal(t, []string{"\r\n", "-7"}, set.Strings())
	assert.EqualValues(t, -7, set.Elems[1].Int)
	require.Len(t, nulls.Elems, 3)
	for _, null := range nulls.Elems {
		assert.True(t, null.Nil, null)
	}
}

func TestReadReplyRefusesMalformedReplies(t *testing.T) {
	for _, raw := range []string{"", "\n", "\r\n", "+OK\n", "?\r\n", ":x\r\n", "$1\r\nab\r\n", "$-2\r\n", "~-1\r\n", "*2\r\n:1\r\n"} {
		_, err := parse(raw)
		assert.Error(t, err, "%q", raw)
	}
}
