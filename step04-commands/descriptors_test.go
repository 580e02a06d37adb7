package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOutOfDescriptorsNeitherSpinsNorGivesUp(t *testing.T) {
	// The limit holds for a whole process, so this server needs one of its own.
	p := launch(t, "sh", "-c", `ulimit -n 32 && exec "$0" --port 0 --trace`, os.Args[0])
	addr := p.addr()
	early := dial(t, addr)
	greet(t, early)

	crowd := make([]net.Conn, 40)
	for i := range crowd {
		crowd[i] = dial(t, addr)
	}
	p.await("out of file descriptors")
	greet(t, early)

	p.await("wake-up")
	before := strings.Count(p.log(), "wake-up")
	time.Sleep(100 * time.Millisecond) // a spinning loop turns thousands of times in this
	assert.Less(t, strings.Count(p.log(), "wake-up")-before, 50,
		"the loop spins: a listener that cannot accept stays readable, so stop watching it")

	for _, conn := range crowd {
		conn.Close()
	}
	greet(t, dial(t, addr))
	greet(t, dial(t, addr)) // by now the listener has to be watched again
}

// Go's runtime opens descriptors of its own when it sets its first timer, and
// dies if none is free. A large message makes the garbage collector set one.
func TestOutOfDescriptorsSurvivesGarbageCollection(t *testing.T) {
	const size = 30 << 20
	p := launch(t, "sh", "-c", `ulimit -n 32 && exec "$0" --port 0`, os.Args[0])
	addr := p.addr()
	early := dial(t, addr)
	greet(t, early)
	for range 40 {
		dial(t, addr)
	}
	p.await("out of file descriptors")

	require.NoError(t, early.SetDeadline(time.Now().Add(2*patience))) // slow under the race detector

	// An echo server and a Redis server both send this message back.
	_, err := fmt.Fprintf(early, "*2\r\n$4\r\nECHO\r\n$%d\r\n%s\r\n", size, strings.Repeat("x", size))
	if err == nil {
		_, err = io.CopyN(io.Discard, early, size)
	}
	if strings.Contains(p.log(), "fatal error: runtime: ") {
		t.Fatalf("Go's runtime died: set a timer at start-up, as chapter 2's ready-made init does. The log:\n%.500s", p.log())
	}
	require.NoError(t, err, "a large message did not come back. If the tests of short writes or of the poller fail too, "+
		"mend those first. The log:\n%.500s", p.log())
	greet(t, early)
}
