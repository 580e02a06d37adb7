package check

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// Chapter 2's checks of the process: its CPU time, its signals and its limits.

var (
	keepsBlockingServer = newHint(2, "Keep reading",
		"Some of chapter 1's code is still there. Delete readSize from server/server.go, because it now stands in client.go.")
	failsOnEINTR = newHint(2, "A signal can interrupt the wait",
		"EINTR is treated as a failure. It only means that a signal ended the wait early: return no events and no error.")
	spinsOnWritable = newHint(2, "Checkpoint 5: Stop the spin",
		"The loop spins. An idle socket is always writable, so Wait returns at once. Watch for writability only while the output buffer holds something.")
	spinsAtEOF = newHint(2, "Saying goodbye",
		"The loop spins. A stream at its end is readable forever, so stop watching for reads once a read has returned 0.")
	neverWakes = newHint(2, "Turn after turn",
		"The signal cancels the context, but the loop sleeps on in Wait. Call the poller's Wake when the context is done.")
	noReuseAddr = newHint(2, "Checkpoint 2: Sockets that never wait",
		"The kernel still remembers the old server's connections (TIME_WAIT), so it refuses the port. Set SO_REUSEADDR on the listener before bind.")
	mishandlesEMFILE = newHint(2, "Checkpoint 8: Run out of descriptors",
		"When accept fails with EMFILE, the server must neither stop nor spin. Stop watching the listener, serve the present clients, and try again a little later.")
	unboundedOutput = newHint(2, "Keep reading",
		"A client that never reads makes its output buffer grow without end. Drop that client once the buffer passes 256 MB.")
)

// survivesPause runs early, before a signal from Go's own runtime can fail
// another check.
var survivesPause = Check{
	"An interrupted wait", "After the server is paused and resumed, as by Ctrl-Z and `fg`, its client is still served.",
	failsOnEINTR, func(t *session) {
		t.needOwnProcess()
		c := t.dial()
		for range 3 {
			echoes.roundTrip(c)
			for _, signal := range []syscall.Signal{syscall.SIGSTOP, syscall.SIGCONT} {
				time.Sleep(20 * time.Millisecond)
				t.server.process.Signal(signal)
			}
			t.remember(event{note: "(the server is paused and resumed)"})
		}
		echoes.roundTrip(c)
	},
}

var loopChecks = []Check{
	{
		"No spinning", "The server uses under 3% of a core while a client is silent, and also while one has half-closed with 8 MB unread.",
		spinsOnWritable, func(t *session) {
			t.needOwnProcess()
			c := t.dial()
			echoes.roundTrip(c)
			t.requireIdle()
			t.suspect(spinsAtEOF)
			_, _, sent := echoes.backUp(c)
			<-sent
			c.halfClose()
			t.remember(event{note: "(the client sends 8 MB, half-closes, and reads nothing)"})
			t.requireIdle()
		},
	},
	{
		"Ctrl-C and restart", "An idle server exits on SIGINT and on SIGTERM while a client is connected, and can be started again at once on the same port.",
		neverWakes, stopsAndRestarts,
	},
	{
		"Out of descriptors", "With a limit of 128 descriptors and 150 clients, the server serves its first client and uses under 3% of a core, and it serves a new client once the others have left.",
		mishandlesEMFILE, outOfDescriptors,
	},
	{
		"A client that never reads", "A client that sends 320 MB and reads nothing is disconnected, and another is then served.",
		unboundedOutput, neverReads,
	},
}

// stopsAndRestarts tries several times, because the signal itself may interrupt
// the wait at a lucky moment, and so hide a missing Wake.
func stopsAndRestarts(t *session) {
	t.needOwnProcess()
	for range 3 {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
			echoes.roundTrip(t.dial())
			t.sleep(20 * time.Millisecond)
			t.stop(signal)
			err := t.server.startOnSamePort(t.ctx, nil)
			if failure := asFailure(err); failure != nil {
				failure.Hint = noReuseAddr
			}
			t.must(err)
		}
	}
}

func outOfDescriptors(t *session) {
	const limit, clients = 128, 150
	t.needOwnProcess()
	t.stop(syscall.SIGKILL)
	t.server.maxFiles = limit
	err := t.server.start(t.ctx, nil)
	t.server.maxFiles = 0
	t.must(err)

	first := t.dial()
	echoes.roundTrip(first)
	others := make([]*conn, clients-1)
	for i := range others {
		others[i] = t.dial()
	}
	t.remember(event{note: "(more clients connect than the server has descriptors for)"})
	echoes.roundTrip(first)
	t.requireIdle()
	for _, c := range others {
		c.close()
	}
	t.remember(event{note: "(those clients leave)"})
	echoes.roundTrip(first)
	t.sleep(100 * time.Millisecond) // macOS closes a connection that comes too soon
	echoes.roundTrip(t.dial())
}

func neverReads(t *session) {
	const total = 320 << 20 // the limit, and more than the kernel's buffers hold
	c, data := t.dial(), noise(1<<20)
	for range total / len(data) {
		err := c.write(data)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			t.suspect(stopsReading)
			t.fail(Failure{Problem: "The server stopped reading, but kept the connection open."})
		}
		if err != nil {
			echoes.roundTrip(t.dial())
			return
		}
	}
	t.fail(Failure{Problem: "The server took all 320 MB, and kept the connection open."})
}
