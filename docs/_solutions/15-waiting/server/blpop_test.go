package server_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/server"
)

const (
	noArrayReply = "*-1"
	notAList     = "-WRONGTYPE Operation against a key holding the wrong kind of value"
)

// wordsReply returns an array of bulk strings, less the last CRLF.
func wordsReply(words ...string) string {
	lines := []string{fmt.Sprintf("*%d", len(words))}
	for _, word := range words {
		lines = append(lines, fmt.Sprintf("$%d", len(word)), word)
	}
	return strings.Join(lines, "\r\n")
}

// dialWaiter returns a client that is blocked in the first of its requests. They
// share a write with a PING, whose reply shows that the server has read them.
func dialWaiter(t *testing.T, addr string, requests ...string) *conn {
	t.Helper()
	c := dial(t, addr)
	c.do("PING\r\n"+strings.Join(requests, "\r\n"), "+PONG")
	return c
}

// expectWords reads an array of bulk strings.
func (c *conn) expectWords(words ...string) {
	c.t.Helper()
	c.expect(wordsReply(words...) + "\r\n")
}

func TestListCommands(t *testing.T) {
	play(t, map[string]script{
		"a list keeps its order and its deadline, and goes when it is empty": {
			{send: "RPUSH q a", want: ":1"},
			{send: "EXPIRE q 10", want: ":1"},
			{send: "LPUSH q b c", want: ":3"},
			{send: "TYPE q", want: "+list"},
			{send: "LPOP q", want: "$1\r\nc"},
			{send: "TTL q", want: ":10"},
			{send: "LLEN q", want: ":2"},
			{send: "LPOP q", want: "$1\r\nb"},
			{send: "LPOP q", want: "$1\r\na"},
			{send: "LPOP q", want: null},
			{send: "EXISTS q", want: ":0"},
		},
		"another type": {
			{send: "SET k v", want: ok},
			{send: "RPUSH k a", want: notAList},
			{send: "LPOP k", want: notAList},
			{send: "LLEN k", want: notAList},
		},
	})
}

func TestBLPOPWithoutWaiting(t *testing.T) {
	const badTimeout = "-ERR timeout is not a float or out of range"
	play(t, map[string]script{
		"the first key that exists decides": {
			{send: "RPUSH q a", want: ":1"},
			{send: "SET k v", want: ok},
			{send: "BLPOP none k q 0", want: notAList},
			{send: "BLPOP none q k 0", want: wordsReply("q", "a")},
		},
		"bad timeouts": {
			{send: "BLPOP q -1", want: "-ERR timeout is negative"},
			{send: "BLPOP q soon", want: badTimeout},
			{send: "BLPOP q nan", want: badTimeout},
			{send: "BLPOP q inf", want: badTimeout},
		},
	})
}

func TestBLPOPServesWaitersInOrder(t *testing.T) {
	addr := start(t, server.DefaultConfig())
	first := dialWaiter(t, addr, "BLPOP other q q 0", "ECHO next")
	second := dialWaiter(t, addr, "BLPOP q 0")
	c := dial(t, addr)
	c.do("SET q text", ok)
	c.do("DEL q", ":1")
	first.expectSilence()

	c.do("LPUSH q a b c", ":3")
	first.expectWords("q", "c")
	first.expect("$4\r\nnext\r\n")
	second.expectWords("q", "b")
	c.do("RPUSH other x", ":1")
	c.do("EXISTS q other", ":2")
}

func TestBLPOPWakesAChainOfWaiters(t *testing.T) {
	addr := start(t, server.DefaultConfig())
	last := dialWaiter(t, addr, "BLPOP second 0")
	dialWaiter(t, addr, "BLPOP first 0", "RPUSH second b")
	dial(t, addr).do("RPUSH first a", ":1")
	last.expectWords("second", "b")
}

func TestBLPOPForgetsAWaiterThatLeft(t *testing.T) {
	addr := start(t, server.DefaultConfig())
	waiter := dialWaiter(t, addr, "BLPOP q 0")
	require.NoError(t, waiter.CloseWrite())
	waiter.expectClosed()
	c := dial(t, addr)
	c.do("RPUSH q a", ":1")
	c.do("LLEN q", ":1")
}

func TestBLPOPTimesOut(t *testing.T) {
	cfg, clock := pausedConfig()
	addr := start(t, cfg)
	served := dialWaiter(t, addr, "BLPOP other 0.01")
	short := dialWaiter(t, addr, "BLPOP q 0.02", "PING")
	long := dialWaiter(t, addr, "BLPOP q 1e12")
	c := dial(t, addr)
	c.do("RPUSH other a", ":1")
	served.expectWords("other", "a")

	clock.Add(19)
	short.expectSilence()
	clock.Add(2)
	short.expect(noArrayReply + "\r\n+PONG\r\n")
	served.do("PING", "+PONG")
	c.do("RPUSH q b", ":1")
	long.expectWords("q", "b")
}

func TestBLPOPDoesNotDelayAShutdown(t *testing.T) {
	cfg, _ := pausedConfig() // so the grace period never ends
	cfg.Port = 0
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- srv.Serve(ctx) }()

	waiter := dialWaiter(t, srv.Addr().String(), "BLPOP q 0", "PING")
	cancel()
	waiter.expectClosed()
	awaitServe(t, done)
}
