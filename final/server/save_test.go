package server_test

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

func savingIn(dir, points string) server.Config {
	return server.Config{Settings: map[string]string{"dir": dir, "save": points}}
}

// leaves returns the texts in a reply, however deep, with spaces between them.
func leaves(r servertest.Reply) string {
	texts := []string{r.Text}
	for _, element := range r.Elems {
		texts = append(texts, leaves(element))
	}
	return strings.TrimSpace(strings.Join(texts, " "))
}

// Releases differ in how they store a string of this size in a stream, and crash on
// the other form. A replica meets it in its sync, and in a RESTORE.
func TestEachReplicaGetsTheListpacksThatItReads(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	edge := strings.Repeat("x", 16378)
	p.Do("XADD", "stream", "1-1", "field", edge)
	p.Do("XADD", "stream", "2-1", edge, "value")
	want := p.Do("XRANGE", "stream", "-", "+").Raw
	payload := p.Do("DUMP", "stream").Text
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		if !peer.AtLeast(7, 0) || (!peer.Valkey && peer.AtLeast(8, 0) && !peer.AtLeast(8, 8)) {
			return // it cannot read RDB 10, or its handshake is that of Redis 8.8
		}
		p := servertest.Dial(t, primary.addr)
		replica := servertest.Dial(t, peer.Launch(t, "--replicaof", replicaOf(primary.addr)).Addr)
		awaitInfo(t, replica, "master_link_status", "up")
		p.Do("RESTORE", peer.String(), "0", payload)
		eventually(t, "the restored key arrives", func() bool { return replica.Do("EXISTS", peer.String()).Int == 1 })
		assert.Equal(t, want, replica.Do("XRANGE", "stream", "-", "+").Raw)
		assert.Equal(t, want, replica.Do("XRANGE", peer.String(), "-", "+").Raw)
	})
}

func TestLastSaveHasEveryAcknowledgedWrite(t *testing.T) {
	for name, stop := range map[string]func(*running){
		"SHUTDOWN": func(s *running) { s.dial().Send("SHUTDOWN\r\n") },
		"a signal": func(s *running) { s.stop() },
	} {
		dir := t.TempDir()
		s := start(t, savingIn(dir, "3600 1000000"))
		c := s.dial()
		acknowledged := c.Do("INCR", "n")
		stop(s)
		for {
			r, err := c.TryDo("INCR", "n")
			if err != nil {
				break
			}
			acknowledged = r
		}
		require.NoError(t, c.Conn.Close())
		<-s.done
		assert.GreaterOrEqual(t, start(t, savingIn(dir, "")).dial().Do("INCRBY", "n", "0").Int, acknowledged.Int, name)
	}
}

func TestServeReturnsTheErrorOfItsLastSave(t *testing.T) {
	dir := t.TempDir()
	srv, err := server.Listen(savingIn(dir, "3600 1"))
	require.NoError(t, err)
	require.NoError(t, os.RemoveAll(dir))
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, srv.Serve(stopped), os.ErrNotExist)
}
