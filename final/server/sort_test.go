package server_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/server"
)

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
