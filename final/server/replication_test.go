package server_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// replicaOf is the setting, or the arguments, for following addr.
func replicaOf(addr string) string {
	return strings.Replace(addr, ":", " ", 1)
}

// startReplica runs a server that follows primary, and waits until its link is up.
func startReplica(t *testing.T, primary *running) (*running, *servertest.Client) {
	srv := startWith(t, "replicaof", replicaOf(primary.addr))
	c := srv.dial()
	awaitInfo(t, c, "master_link_status", "up")
	return srv, c
}

func TestReplicaFollowsAndIsReadOnly(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	p.Do("SET", "before", "1")
	replica, r := startReplica(t, primary)
	subscriber := replica.dial()
	subscriber.Do("SUBSCRIBE", "news")

	p.Do("SELECT", "2")
	p.Do("EVAL", "redis.call('incr', 'after') redis.call('publish', 'news', 'hello')", "0")
	expect(t, p, "WAIT 1 0", ":1\r\n")
	expect(t, r, "GET before", "$1\r\n1\r\n")
	r.Do("SELECT", "2")
	expect(t, r, "GET after", "$1\r\n1\r\n")
	assert.Equal(t, []string{"message", "news", "hello"}, subscriber.Read().Strings())

	assert.Contains(t, r.Do("SET", "k", "v").Text, "READONLY")
	assert.Contains(t, r.Do("EVAL", "return redis.call('del', 'after')", "0").Text, "READONLY")
	assert.Equal(t, "connected", r.Do("ROLE").Elems[3].Text)
	assert.Len(t, p.Do("ROLE").Elems[2].Elems, 1)

	expect(t, p, "CLIENT KILL TYPE replica", ":1\r\n")
	p.Must("INCR k")
	requireCatchesUp(t, p, r)
}

func TestOnlyThePrimaryExpiresAndEvicts(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	replica, r := startReplica(t, primary)
	r.Do("CONFIG", "SET", "maxkeys", "1", "maxmemory-policy", "allkeys-random")
	p.Do("SET", "n", "1", "PX", "100")
	p.Do("SET", "other", "1")
	p.Do("WAIT", "1", "0")

	replica.clock.Advance(time.Second)
	expect(t, r, "GET n", "$-1\r\n")
	expect(t, r, "DBSIZE", ":2\r\n")
	p.Do("INCR", "n") // on the primary's clock, it is still alive
	p.Do("PERSIST", "n")
	p.Do("WAIT", "1", "0")
	expect(t, r, "GET n", "$1\r\n2\r\n")
}

func TestWaitTimesOutAndMinReplicas(t *testing.T) {
	primary := startWith(t, "min-replicas-to-write", "1")
	p, waiter := primary.dial(), primary.dial()
	assert.Contains(t, p.Do("SET", "k", "v").Text, "NOREPLICAS")
	startReplica(t, primary)
	expect(t, p, "WAIT 1 0", ":1\r\n")
	expect(t, p, "SET k v", "+OK\r\n")
	expect(t, p, "WAIT 1 0", ":1\r\n")

	sendAndStall(t, waiter, p, "WAIT 2 50\n")
	primary.clock.Advance(time.Second)
	assert.Equal(t, ":1\r\n", waiter.Read().Raw)
}

func TestReplicaLogsIn(t *testing.T) {
	primary := start(t, server.Config{Password: "secret"})
	replica := startWith(t, "replicaof", replicaOf(primary.addr))
	replica.log.await(t, "NOAUTH")
	r := replica.dial()
	r.Do("CONFIG", "SET", "masterauth", "secret")
	awaitInfo(t, r, "master_link_status", "up")
}

func TestBecomingAReplicaEndsWaits(t *testing.T) {
	primary, srv := start(t, server.Config{}), start(t, server.Config{})
	waiter, admin := srv.dial(), srv.dial()
	sendAndStall(t, waiter, admin, "BLPOP q 0\n")
	expect(t, admin, "REPLICAOF "+replicaOf(primary.addr), "+OK\r\n")
	assert.Contains(t, waiter.Read().Text, "UNBLOCKED")
	waiter.ExpectClosed()
}

func TestStalledReplicaIsListedAsAnnouncedAndStopsNoSave(t *testing.T) {
	settings := map[string]string{"dir": t.TempDir(), "client-output-buffer-limit": "replica 2mb 0 0"}
	primary := start(t, server.Config{Settings: settings})
	p, stuck := primary.dial(), primary.dial()
	p.Do("SETRANGE", "large", "20000000", "x")
	expect(t, stuck, "REPLCONF capa eof ip-address nat.example listening-port 7", "+OK\r\n")
	assert.Contains(t, stuck.Do("PSYNC", "?", "-1").Text, "FULLRESYNC")
	expect(t, p, "BGSAVE", "+Background saving scheduled\r\n")
	awaitInfo(t, p, "rdb_saves", "1")
	assert.Contains(t, info(t, p, "slave0"), "ip=nat.example,port=7,state=send_bulk")
	for range 5 {
		expect(t, p, "SET k "+megabyte, "+OK\r\n")
	}
	awaitInfo(t, p, "connected_slaves", "0")
}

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
	replica := startWith(t, "dir", dir, "dbfilename", "dump.rdb", "save", "3600 1")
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
