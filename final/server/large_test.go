package server_test

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// noise returns n bytes that differ with the seed.
func noise(seed byte, n int) string {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b) // never fails
	return string(b)
}

// expectText requires that the next reply be want, without printing megabytes if not.
func expectText(t *testing.T, c *servertest.Client, want, what string) {
	t.Helper()
	same := c.Read().Text == want
	require.True(t, same, what)
}

func TestLargeArgumentsInAPipeline(t *testing.T) {
	c := start(t, server.Config{}).dial()
	key, a, b := noise(0, 100_000), noise(1, 1<<20), noise(2, 70_000)
	requests := [][]string{
		{"MSET", "a", a, key, b},
		{"MULTI"},
		{"SET", "queued", b, "EX", "100"},
		{"SET", "a", b, "NX"},
		{"EXEC"},
		{"RPUSH", "list", a},
		{"SET", "later", noise(3, len(a))},
	}
	for _, request := range requests {
		c.Send(servertest.Encode(request...))
	}
	for range requests {
		require.NotContains(t, c.Read().Raw, "ERR")
	}
	c.Send(servertest.Encode("GET", "a") + servertest.Encode("GET", key) + "GET queued\r\nLPOP list\r\n")
	expectText(t, c, a, "one of several large arguments")
	expectText(t, c, b, "the value of a large key")
	expectText(t, c, b, "a queued value")
	expectText(t, c, a, "an element")
}

func TestLargeArgumentBehindABlockedCommand(t *testing.T) {
	srv := start(t, server.Config{})
	c, other := srv.dial(), srv.dial()
	value := noise(1, 200_000)
	set := servertest.Encode("SET", "k", value)
	c.Send("BLPOP list 0\r\n" + set[:50_000])
	awaitInfo(t, other, "blocked_clients", "1")
	c.Send(set[50_000:100_000])
	expect(t, other, "RPUSH list x", ":1\r\n")
	c.Read()
	c.Send(set[100_000:] + "GET k\r\n")
	expectText(t, c, "OK", "SET")
	expectText(t, c, value, "GET")
}

func TestValueChangesWhileItsReplyIsHalfSent(t *testing.T) {
	const size = 16 << 20 // more than the sockets hold
	value, another := noise(1, size), noise(2, size)
	changes := [][]string{
		{"SET", "k", another},
		{"SETRANGE", "k", "16000000", "changed"},
		{"APPEND", "k", "more"},
		{"DEL", "k"},
		{"FLUSHALL"},
	}
	srv := start(t, server.Config{})
	reader, writer := srv.dial(), srv.dial()
	for _, change := range changes {
		writer.Do("SET", "k", value)
		reader.Send("GET k\r\nGETRANGE k 5 -6\r\nSET asked 1\r\n")
		eventually(t, "the GET has run", func() bool { return writer.Do("DEL", "asked").Raw == ":1\r\n" })
		require.NotContains(t, writer.Do(change...).Raw, "ERR")
		writer.Do("SET", "next", another) // it would get a buffer that was freed
		expectText(t, reader, value, change[0])
		expectText(t, reader, value[5:size-5], change[0])
		reader.Read()
	}
}

func TestCommandsOnKeysCopyNoLargeValue(t *testing.T) {
	const size = 8 << 20
	c := start(t, server.Config{}).dial()
	c.Do("SET", "k", noise(1, size))
	commands := []string{
		"EXPIRE k 100", "PERSIST k", "RENAME k longer", "RENAMENX longer k", "MOVE k 1", "SELECT 1",
		"CONFIG SET maxmemory 1gb maxmemory-policy allkeys-lru", "TOUCH k", "STRLEN k", "GETRANGE k 0 9",
		"SETRANGE k 5 x", "COPY k twin", "SWAPDB 0 1",
	}
	for _, command := range commands {
		runtime.GC() // so that a copy finds no spare buffer
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		require.NotContains(t, c.Do(strings.Fields(command)...).Raw, "ERR")
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(size/2), command)
	}
}
