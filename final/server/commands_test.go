package server_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/server"
)

// Package differential compares the data commands with Redis. This file has what
// its short random commands do not reach.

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

func TestGeoSearchReachesTheEdgesAndCountKeepsTheBest(t *testing.T) {
	const scattered, corners = 1500, 5
	c, rng := start(t, server.Config{}).dial(), rand.New(rand.NewPCG(1, 1))
	c.Must("GEOADD g 180 85.05112878 ne 180 85.05112878 twin 180 -85.05112878 se -179 85.05112878 nw -179 -85.05112878 sw")
	for i := range scattered {
		c.Must(fmt.Sprint("GEOADD g ", 360*rng.Float64()-180, 170*rng.Float64()-85, i))
	}
	for _, query := range []string{"BYRADIUS 30000 km ASC", "BYBOX inf inf km DESC"} {
		search := "GEOSEARCH g FROMLONLAT 20 30 " + query
		all := c.Do(strings.Fields(search)...).Strings()
		require.Len(t, all, scattered+corners)
		for _, n := range []int{1, 10, 100, math.MaxInt} {
			require.Equal(t, all[:min(n, len(all))], c.Do(strings.Fields(fmt.Sprint(search, " COUNT ", n))...).Strings())
		}
	}
}

func TestSort(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Must("RPUSH l 3 10 2", "SADD s 3 10 2", "ZADD z 1 c 2 a", "MSET w3 1 w2 5", "HSET h2 f two")
	for command, want := range map[string]string{
		"SORT l":                    "2,3,10",
		"SORT l ALPHA DESC":         "3,2,10",
		"SORT l BY w*":              "10,3,2",
		"SORT l BY nosort DESC":     "2,10,3",
		"SORT l BY none* ALPHA":     "3,10,2",
		"SORT s BY none* ALPHA":     "2,3,10",
		"SORT s BY nosort":          "10,2,3",
		"SORT_RO z BY nosort":       "c,a",
		"SORT_RO l LIMIT 1 1":       "3",
		"SORT_RO l GET # GET h*->f": "2,two,3,,10,",
	} {
		assert.Equal(t, want, strings.Join(c.Do(strings.Fields(command)...).Strings(), ","), command)
	}
	expect(t, c, "SORT z", "-ERR One or more scores can't be converted into double\r\n")
	expect(t, c, "SORT_RO l STORE d", "-ERR syntax error\r\n")
	expect(t, c, "SORT l GET w* STORE l", ":3\r\n")
	assert.Equal(t, []string{"5", "1", ""}, c.Do("LRANGE", "l", "0", "-1").Strings())
	expect(t, c, "SORT missing STORE l", ":0\r\n")
	expect(t, c, "EXISTS l", ":0\r\n")
	assert.Equal(t, []string{"l", "d"}, c.Do("COMMAND", "GETKEYS", "SORT", "l", "STORE", "x", "STORE", "d", "BY", "store", "ALPHA").Strings())
}

func TestLCS(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Do("MSET", "a", "redigo", "b", "bredxgo", "long", strings.Repeat("x", 12_000))
	expect(t, c, "LCS a b", "$5\r\nredgo\r\n")
	expect(t, c, "LCS a missing LEN", ":0\r\n")
	expect(t, c, "LCS a b IDX MINMATCHLEN 3 WITHMATCHLEN",
		"*4\r\n$7\r\nmatches\r\n*1\r\n*3\r\n*2\r\n:0\r\n:2\r\n*2\r\n:1\r\n:3\r\n:3\r\n$3\r\nlen\r\n:5\r\n")
	expect(t, c, "LCS long long", "-ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len\r\n")
}

// A replica runs each command as it arrives, so without MULTI it would show a part of the list.
func TestSortStoreIsPropagatedAsOneTransaction(t *testing.T) {
	s := startOnDisk(t, "always")
	c := s.dial()
	expect(t, c, "RPUSH l 2 1", ":2\r\n")
	expect(t, c, "SORT l STORE m", ":2\r\n")
	assert.Contains(t, readLog(t, s.dir), requests("multi", "del m", "rpush m 1 2", "exec"))
}

func TestScanFindsEveryKeyAndMember(t *testing.T) {
	c := start(t, server.Config{}).dial()
	repeat(t, c, 5000, "SET key-%d v")
	repeat(t, c, 5000, "SADD set key-%d")
	for _, command := range []string{"SCAN %s TYPE string COUNT 50", "SSCAN set %s COUNT 50"} {
		seen := map[string]bool{}
		for cursor := "0"; len(seen) == 0 || cursor != "0"; {
			reply := c.Do(strings.Fields(fmt.Sprintf(command, cursor))...)
			require.Less(t, len(reply.Elems[1].Elems), 200)
			for _, key := range reply.Elems[1].Strings() {
				seen[key] = true
			}
			cursor = reply.Elems[0].Text
		}
		assert.Len(t, seen, 5000, command)
	}
}

func TestSmallSetOfIntegersIsSorted(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Do("SADD", "s", "10", "-3", "2")
	assert.Equal(t, []string{"-3", "2", "10"}, c.Do("SMEMBERS", "s").Strings())
}
