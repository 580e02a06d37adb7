package server_test

import (
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// starter starts a server in dir, as the replica of primary unless that is "". stop stops it cleanly.
type starter func(t *testing.T, dir, primary string) (addr string, stop func())

// redigoWith starts an hour later each time, so that keys expire while it is down.
func redigoWith(settings map[string]string) starter {
	return func(t *testing.T, dir, primary string) (string, func()) {
		all := map[string]string{"dir": dir, "replicaof": replicaOf(primary)}
		maps.Copy(all, settings)
		files, _ := os.ReadDir(dir)
		srv := start(t, server.Config{Settings: all})
		if len(files) == 0 {
			srv.clock.Advance(-time.Hour)
		}
		return srv.addr, srv.close
	}
}

func peerStarter(peer servertest.Peer) starter {
	return func(t *testing.T, dir, primary string) (string, func()) {
		args := []string{"--dir", dir, "--repl-diskless-sync-delay", "0", "--hz", "100"}
		if primary != "" {
			args = append(args, strings.Fields("--replicaof "+replicaOf(primary))...)
		}
		process := peer.Launch(t, args...)
		return process.Addr, func() {
			servertest.Dial(t, process.Addr).Send("SHUTDOWN SAVE\r\n")
			process.Wait()
		}
	}
}

var keepers = map[string]map[string]string{
	"snapshot": {"save": "3600 1"},
	"log":      {"appendonly": "yes"},
	"both":     {"save": "3600 1", "appendonly": "yes"},
}

func TestCleanRestartOfEitherSideResumes(t *testing.T) {
	t.Parallel()
	for name, settings := range keepers {
		ours := redigoWith(settings)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			restartBoth(t, ours, ours)
			if name == "both" || servertest.Thorough() {
				servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
					t.Parallel()
					restartBoth(t, peerStarter(peer), ours)
					if peer.AtLeast(7, 0) {
						restartBoth(t, ours, peerStarter(peer))
					}
				})
			}
		})
	}
}

func restartBoth(t *testing.T, startPrimary, startReplica starter) {
	primaryDir, replicaDir := t.TempDir(), t.TempDir()
	primary, stopPrimary := startPrimary(t, primaryDir, "")
	replica, stopReplica := startReplica(t, replicaDir, primary)
	p, r := servertest.Dial(t, primary), servertest.Dial(t, replica)
	requireEqual := func(n, fullSyncs string) {
		t.Helper()
		awaitInfo(t, r, "master_link_status", "up")
		p.Do("SELECT", "5")
		p.Do("INCR", "n")
		expect(t, p, "WAIT 1 20000", ":1\r\n")
		r.Do("SELECT", "5")
		assert.Equal(t, n, r.Do("GET", "n").Text)
		expect(t, r, "DBSIZE", p.Do("DBSIZE").Raw)
		require.Equal(t, fullSyncs, info(t, p, "sync_full"))
	}
	requireEqual("1", "1")

	stopReplica()
	p.Do("INCR", "n") // the stream has no SELECT for it
	p.Do("SET", "brief", "v", "EX", "600")
	replica, _ = startReplica(t, replicaDir, primary)
	r = servertest.Dial(t, replica)
	requireEqual("3", "1")

	stopPrimary()
	primary, _ = startPrimary(t, primaryDir, "")
	p = servertest.Dial(t, primary)
	r.Do(strings.Fields("REPLICAOF " + replicaOf(primary))...)
	requireEqual("4", "0")
}

// Each case leaves a directory, from which one side starts again after one more write.
func TestRestartNeverResumesWrongly(t *testing.T) {
	for name, test := range map[string]struct {
		keeper, commands string // for the side that restarts
		isPrimary        bool
		fullSyncs        string
	}{
		"an older snapshot of the primary": {"snapshot", "SAVE", true, "1"},
		"a crash of the primary":           {"both", "SAVE", true, "1"},
		"an older snapshot of the replica": {"snapshot", "SAVE", false, "1"},
		"a crash of the replica":           {"both", "SAVE", false, "2"},
		"a FLUSHALL in the stream":         {"snapshot", "PING", false, "2"},
		"the replica's own write":          {"snapshot", "CONFIG SET replica-read-only no,INCR n,SAVE", false, "2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			begin, dirs := redigoWith(keepers[test.keeper]), map[bool]string{true: t.TempDir(), false: t.TempDir()}
			primary, _ := begin(t, dirs[true], "")
			replica, _ := begin(t, dirs[false], primary)
			p, r := servertest.Dial(t, primary), servertest.Dial(t, replica)
			sides := map[bool]*servertest.Client{true: p, false: r}
			awaitInfo(t, r, "rdb_saves", "1")
			p.Must("SET old v", "FLUSHALL", "INCR n", "WAIT 1 0")
			awaitInfo(t, sides[test.isPrimary], "rdb_bgsave_in_progress", "0")
			sides[test.isPrimary].Must(strings.Split(test.commands, ",")...)
			p.Do("INCR", "n")
			p.Do("WAIT", "1", "0")
			crashed := t.TempDir()
			require.NoError(t, os.CopyFS(crashed, os.DirFS(dirs[test.isPrimary])))

			if test.isPrimary {
				primary, _ = begin(t, crashed, "")
				p = servertest.Dial(t, primary)
				p.Do("SET", "longer", strings.Repeat("than what was lost", 10))
				follow(t, r, primary)
			} else {
				replica, _ = begin(t, crashed, primary)
				r = servertest.Dial(t, replica)
			}
			eventually(t, "the replica has caught up", func() bool {
				return info(t, r, "master_link_status") == "up" && info(t, r, "master_repl_offset") == info(t, p, "master_repl_offset")
			})
			expect(t, r, "MGET n old longer", p.Do("MGET", "n", "old", "longer").Raw)
			assert.Equal(t, test.fullSyncs, info(t, p, "sync_full"))
		})
	}
}

func TestWritableReplicaExpiresItsOwnKeysAndIsNotResumedFrom(t *testing.T) {
	primary := start(t, server.Config{})
	writable, w := startReplica(t, primary)
	_, other := startReplica(t, primary)
	p := primary.dial()
	p.Do("SET", "theirs", "v", "PX", "100")
	p.Do("WAIT", "2", "0")
	w.Do("CONFIG", "SET", "replica-read-only", "no")
	w.Do("SET", "own", "v", "PX", "100")
	w.Do("SET", "lasting", "v")
	eventually(t, "its own key is gone", func() bool {
		writable.clock.Advance(time.Second)
		return info(t, w, "expired_keys") == "1"
	})
	expect(t, w, "DBSIZE", ":2\r\n")

	w.Do("REPLICAOF", "NO", "ONE")
	follow(t, other, writable.addr)
	expect(t, other, "EXISTS lasting", ":1\r\n")
}
