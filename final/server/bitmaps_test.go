package server_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/server"
)

func TestBitsAreLoggedOnlyIfTheyChange(t *testing.T) {
	dir := t.TempDir()
	c := start(t, logIn(dir)).dial()
	for _, step := range []struct {
		command string
		logged  bool
	}{
		{"setbit b 7 0", true}, // it creates the key
		{"setbit b 7 0", false},
		{"setbit b 8 0", true}, // it lengthens the string
		{"bitfield b set u8 0 0 get u8 99", false},
		{"bitfield b overflow fail incrby u2 0 9", false},
		{"bitfield b overflow fail incrby u2 99 9", true},
		{"bitop or nothing none", false},
		{"pfadd h a", true},
		{"pfadd h a", false},
		{"pfcount h none", false},
		{"pfcount h", true}, // it caches the count
		{"pfcount h", false},
	} {
		before := readLog(t, dir)
		c.Do(strings.Fields(step.command)...)
		added := strings.TrimPrefix(readLog(t, dir), before)
		assert.Equal(t, step.logged, strings.Contains(added, requests(step.command)), step.command)
	}
	replayed := start(t, logIn(directoryWith(t, readLog(t, dir)))).dial()
	assert.Equal(t, c.Do("MGET", "b", "h").Raw, replayed.Do("MGET", "b", "h").Raw)
}

func TestLargeBitOpLeavesEarlierRepliesAlone(t *testing.T) {
	c := start(t, server.Config{}).dial()
	lower := strings.Repeat("a", 100_000)
	c.Do("MSET", "b", lower, "spaces", strings.Repeat(" ", len(lower)))
	c.Must("MULTI", "GET b", "BITOP XOR b b spaces", "GET b", "SETBIT b 2 1", "GET b")
	replies := c.Do("EXEC").Elems
	require.Len(t, replies, 5)
	upper := strings.ToUpper(lower)
	assert.True(t, replies[0].Text == lower)
	assert.True(t, replies[2].Text == upper)
	assert.True(t, replies[4].Text == "a"+upper[1:])
}

func TestBitFieldStaysWithinTheLongestString(t *testing.T) {
	c := start(t, server.Config{}).dial()
	expect(t, c, "BITFIELD b SET u2 4294967295 1", "-ERR string exceeds maximum allowed size (proto-max-bulk-len)\r\n")
	expect(t, c, "EXISTS b", ":0\r\n")
}
