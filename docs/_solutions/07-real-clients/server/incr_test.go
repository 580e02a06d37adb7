package server_test

import "testing"

func TestIncr(t *testing.T) {
	play(t, map[string]script{
		"a missing key counts as 0": {
			{send: "INCR n", want: ":1"},
			{send: "GET n", want: "$1\r\n1"},
			{send: "TTL n", want: ":-1"},
		},
		"the deadline stays": {
			{send: "SET n -2 EX 100", want: ok},
			{send: "INCR n", want: ":-1"},
			{send: "TTL n", want: ":100"},
			{wait: 100_001},
			{send: "INCR n", want: ":1"},
			{send: "TTL n", want: ":-1"},
		},
		"an error changes nothing": {
			{send: "SET n 0043", want: ok},
			{send: "INCR n", want: notInteger},
			{send: "GET n", want: "$4\r\n0043"},
			{send: "SET n 9223372036854775807", want: ok},
			{send: "INCR n", want: "-ERR increment or decrement would overflow"},
			{send: "GET n", want: "$19\r\n9223372036854775807"},
			{send: "SADD s a", want: ":1"},
			{send: "INCR s", want: "-WRONGTYPE Operation against a key holding the wrong kind of value"},
			{send: "SCARD s", want: ":1"},
		},
	})
}
