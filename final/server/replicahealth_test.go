package server_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// follow makes r a replica of the primary at addr, and waits until its link is up.
func follow(t *testing.T, r *servertest.Client, addr string) {
	t.Helper()
	expect(t, r, "REPLICAOF "+replicaOf(addr), "+OK\r\n")
	awaitInfo(t, r, "master_link_status", "up")
}

// requireCatchesUp requires that the replica get the key k, without another full sync.
func requireCatchesUp(t *testing.T, p, r *servertest.Client) {
	t.Helper()
	expect(t, p, "WAIT 1 0", ":1\r\n")
	assert.Equal(t, p.Do("GET", "k").Raw, r.Do("GET", "k").Raw)
	assert.Equal(t, "up", info(t, r, "master_link_status"))
	assert.Equal(t, "1", info(t, p, "sync_full"))
}

func TestReplicaWhoseLogFailsHangsUp(t *testing.T) {
	for _, test := range []struct{ policy, reason string }{
		{"everysec", "no space left on device"},
		{"always", "input/output error"},
		{"everysec", "input/output error"},
	} {
		t.Run(test.policy+": "+test.reason, func(t *testing.T) {
			primary, replica := start(t, server.Config{}), startOnDisk(t, test.policy)
			p, r := primary.dial(), replica.dial()
			follow(t, r, primary.addr)
			expect(t, p, "WAIT 1 0", ":1\r\n")
			expect(t, p, "CONFIG SET min-replicas-to-write 1", "+OK\r\n")

			fault := &replica.second.failSync
			if test.reason == "no space left on device" {
				fault = &replica.second.full
			}
			fault.Store(true)
			expect(t, p, "INCR k", ":1\r\n")
			eventually(t, "the link is down", func() bool {
				replica.clock.Advance(time.Second)
				return info(t, r, "master_link_status") == "down"
			})
			assert.Contains(t, info(t, r, "master_link_error"), test.reason)
			awaitInfo(t, p, "connected_slaves", "0")
			assert.Contains(t, p.Do("INCR", "k").Text, "NOREPLICAS")
			expect(t, p, "CONFIG SET min-replicas-to-write 0", "+OK\r\n")
			expect(t, p, "INCR k", ":2\r\n")

			fault.Store(false)
			replica.awaitRecovery(r)
			requireCatchesUp(t, p, r)
			expect(t, replica.crashCopy(), "GET k", "$1\r\n2\r\n")
		})
	}
}

func TestReplicaWhoseSaveFailsHangsUp(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	require.NoError(t, os.Mkdir(dir, 0o700))
	primary := start(t, server.Config{})
	replica := start(t, server.Config{Settings: map[string]string{"dir": dir, "dbfilename": "dump.rdb", "save": "3600 1"}})
	p, r := primary.dial(), replica.dial()
	follow(t, r, primary.addr)
	awaitInfo(t, r, "rdb_saves", "1") // a full sync is saved at once

	require.NoError(t, os.Rename(dir, dir+".away"))
	r.Do("BGSAVE")
	awaitInfo(t, r, "master_link_status", "down")
	assert.Contains(t, info(t, r, "master_link_error"), "cannot save its snapshot")
	awaitInfo(t, p, "connected_slaves", "0")
	p.Do("INCR", "k")

	require.NoError(t, os.Rename(dir+".away", dir))
	replica.clock.Advance(time.Minute)
	awaitInfo(t, r, "rdb_last_bgsave_status", "ok")
	requireCatchesUp(t, p, r)
}
