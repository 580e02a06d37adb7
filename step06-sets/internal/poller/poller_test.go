package poller_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"example.com/redigo/step06-sets/internal/poller"
)

func TestReadableForAsLongAsDataIsLeft(t *testing.T) {
	p, fd, peer := watchedSocket(t)
	assert.Empty(t, ready(t, p), "nothing has been sent yet")

	write(t, peer, "ab")
	for range 2 {
		assert.Equal(t, []poller.Event{{FD: fd, Readable: true}}, ready(t, p), "the poller must be level-triggered")
		_, err := unix.Read(fd, make([]byte, 1))
		require.NoError(t, err)
	}
	assert.Empty(t, ready(t, p), "everything has been read")
}

func TestModifyReplacesTheInterest(t *testing.T) {
	p, fd, peer := watchedSocket(t)
	write(t, peer, "x") // fd is now both readable and writable

	for _, want := range []poller.Interest{{Write: true}, {Read: true, Write: true}, {}, {Read: true}} {
		require.NoError(t, p.Modify(fd, want))
		var got poller.Interest
		for _, event := range ready(t, p) { // epoll gives one event, kqueue one for each filter
			require.Equal(t, fd, event.FD, "after Modify, an event names the wrong descriptor: with epoll, Modify must set Fd as Add does")
			got.Read = got.Read || event.Readable
			got.Write = got.Write || event.Writable
		}
		assert.Equal(t, want, got, "exactly what is watched should be reported")
	}
}

func TestRemovedDescriptorIsNotReported(t *testing.T) {
	p, fd, peer := watchedSocket(t)
	write(t, peer, "x")
	require.NoError(t, p.Remove(fd))
	assert.Empty(t, ready(t, p))
}

func TestEndOfStreamIsReadable(t *testing.T) {
	p, fd, peer := watchedSocket(t)
	require.NoError(t, unix.Shutdown(peer, unix.SHUT_WR))
	assert.Equal(t, []poller.Event{{FD: fd, Readable: true}}, ready(t, p))
}

func TestWakeEndsWait(t *testing.T) {
	p, _, _ := watchedSocket(t)
	woke := make(chan error, 1)
	go func() { woke <- p.Wake() }()

	began := time.Now()
	events, err := p.Wait(10_000)
	assert.NoError(t, <-woke)
	require.NoError(t, err)
	assert.Empty(t, events, "a wake-up is not an event")
	assert.Less(t, time.Since(began), 10*time.Second, "Wait ran into its timeout")
}

func TestWaitSleepsAgainAfterAWakeUp(t *testing.T) {
	p, _, _ := watchedSocket(t)
	require.NoError(t, p.Wake())
	ready(t, p)

	began := time.Now()
	for range 5 { // several, because a signal may cut one short
		_, err := p.Wait(10)
		require.NoError(t, err)
	}
	assert.GreaterOrEqual(t, time.Since(began), 10*time.Millisecond, "Wait does not sleep: is the wake-up cleared?")
}

// watchedSocket returns a poller, a socket added to it, and the other end.
func watchedSocket(t *testing.T) (p *poller.Poller, fd, peer int) {
	t.Helper()
	p, err := poller.New()
	require.NoError(t, err)
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	require.NoError(t, err)
	t.Cleanup(func() {
		unix.Close(pair[0])
		unix.Close(pair[1])
		assert.NoError(t, p.Close())
	})
	require.NoError(t, p.Add(pair[0]))
	return p, pair[0], pair[1]
}

// ready returns the events that p has at this instant.
func ready(t *testing.T, p *poller.Poller) []poller.Event {
	t.Helper()
	events, err := p.Wait(0)
	require.NoError(t, err)
	return events
}

func write(t *testing.T, fd int, data string) {
	t.Helper()
	_, err := unix.Write(fd, []byte(data))
	require.NoError(t, err)
}
