package differential

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
)

// eachLaterPeer runs a subtest for each release whose writes laterWrites lists.
func eachLaterPeer(t *testing.T, test func(t *testing.T, peer servertest.Peer)) {
	for _, release := range []string{"redis-8.8", "valkey-9.1"} {
		t.Run(release, func(t *testing.T) {
			t.Parallel()
			test(t, servertest.NeedPeer(t, release))
		})
	}
}

// followed is a later server that keeps a log, and our replica of it, which keeps one too.
type followed struct {
	t                       *testing.T
	primary, replica        *servertest.Client
	primaryAddr, primaryDir string
	replicaAddr, replicaDir string
}

func startFollowed(t *testing.T, peer servertest.Peer) *followed {
	f := &followed{t: t, primaryDir: t.TempDir(), replicaDir: t.TempDir()}
	f.primaryAddr = peer.Launch(t, "--dir", f.primaryDir, "--appendonly", "yes", "--appendfsync", "no",
		"--aof-use-rdb-preamble", "no", "--repl-diskless-sync", "no", "--hz", "100").Addr
	f.replicaAddr, _ = startFromLog(t, f.replicaDir, nil)
	f.primary, f.replica = servertest.Dial(t, f.primaryAddr), servertest.Dial(t, f.replicaAddr)
	return f
}

// follow returns once the replica has finished its full sync.
func (f *followed) follow() {
	f.replica.Do("REPLICAOF", "127.0.0.1", strings.TrimPrefix(f.primaryAddr, "127.0.0.1:"))
	awaitInfo(f.t, f.replica, "master_link_status:up")
}

// catchUp waits until the replica has applied and logged every write so far.
func (f *followed) catchUp() {
	f.t.Helper()
	f.primary.Do("INCR", "writes") // WAIT is for this connection's latest write
	acked := f.primary.Do("WAIT", "1", "5000").Int
	require.EqualValues(f.t, 1, acked, "with -seed %d: %s", seed(), f.replica.Do("INFO", "replication").Text)
}

// streamsOf describes the groups of the streams that laterWrites makes. Times vary,
// and so do idle consumers, of which Redis does not tell its replicas.
func streamsOf(t *testing.T, addr string) (lines []string) {
	c := servertest.Dial(t, addr)
	defer c.Conn.Close()
	for _, key := range laterStreams {
		info := c.Do("XINFO", "STREAM", key, "FULL", "COUNT", "0").Fields()
		lines = append(lines, key+info["last-generated-id"].Raw+info["entries-added"].Raw)
		for _, group := range info["groups"].Elems {
			fields := group.Fields()
			lines = append(lines, fields["name"].Raw+fields["last-delivered-id"].Raw)
			for _, pending := range fields["pending"].Elems {
				lines = append(lines, pending.Elems[0].Raw+pending.Elems[1].Raw+pending.Elems[3].Raw)
			}
		}
	}
	return lines
}

func requireSameData(t *testing.T, wantAddr, gotAddr string) {
	t.Helper()
	require.Positive(t, requireSameContents(t, wantAddr, gotAddr))
	require.Equal(t, streamsOf(t, wantAddr), streamsOf(t, gotAddr), "with -seed %d", seed())
}

// requireImports compares a server that starts from a copy of the primary's log with
// one of the primary's own release that does.
func (f *followed) requireImports(peer servertest.Peer) {
	f.t.Helper()
	ours, theirs := f.t.TempDir(), f.t.TempDir()
	for _, dir := range []string{ours, theirs} {
		const log = "appendonlydir"
		require.NoError(f.t, os.CopyFS(filepath.Join(dir, log), os.DirFS(filepath.Join(f.primaryDir, log))))
	}
	addr, stop := startFromLog(f.t, ours, nil)
	defer stop()
	requireSameData(f.t, peer.Launch(f.t, "--dir", theirs, "--appendonly", "yes").Addr, addr)
}

func TestLaterWritesArrive(t *testing.T) {
	t.Parallel()
	eachLaterPeer(t, func(t *testing.T, peer servertest.Peer) {
		f, rng := startFollowed(t, peer), rand.New(rand.NewPCG(seed(), 9))
		f.follow()
		f.replica.Must("BGREWRITEAOF") // until then its log starts with the primary's snapshot, which Redis 7.0 cannot read
		awaitRewrite(t, f.replica)
		writes, accepted := laterWrites(), map[string]bool{}
		for range max(*commands/500, 6) { // enough for each command to succeed
			var batch [][]string
			for range 400 {
				batch = append(batch, either(writes...)(rng))
			}
			for i, r := range pipeline(f.primary, batch...) {
				name := batch[i][0]
				accepted[name] = accepted[name] || r.Kind != servertest.Error
			}
			f.catchUp()
			requireSameData(t, f.primaryAddr, f.replicaAddr)
		}
		for name, ok := range accepted {
			known := f.primary.Do("COMMAND", "INFO", name).Elems[0].Elems != nil
			assert.Equal(t, known, ok, "whether %s ever succeeded, with -seed %d", name, seed())
		}

		f.requireImports(peer)
		f.primary.Do("BGREWRITEAOF")
		awaitRewrite(t, f.primary)
		f.requireImports(peer)

		ourLog := filepath.Join(f.replicaDir, aof.FileName)
		restarted, _ := startFromLog(t, joinLogs(t, ourLog), nil)
		requireSameData(t, f.primaryAddr, restarted)
		old := servertest.NeedPeer(t, "redis-7.0").Launch(t, "--appendonly", "yes", "--dir", joinLogs(t, ourLog))
		requireSameData(t, f.primaryAddr, old.Addr)
	})
}

// Where MAXLEN with ACKED stops depends on where the stream's nodes end, so those
// must survive a full sync.
func TestTrimOfAckedEntriesAfterAFullSync(t *testing.T) {
	t.Parallel()
	f := startFollowed(t, servertest.NeedPeer(t, "redis-8.8"))
	add := func(from, to int, options ...string) {
		var batch [][]string
		for id := from; id <= to; id++ {
			value := strings.Repeat("v", id%90)
			batch = append(batch, slices.Concat([]string{"XADD", "x1"}, options, []string{strconv.Itoa(id), "f", value}))
		}
		pipeline(f.primary, batch...)
	}
	add(1, 250)
	f.primary.Must("XTRIM x1 MINID 30", "XDEL x1 248 249", "XGROUP CREATE x1 g 0", "XREADGROUP GROUP g c COUNT 45 STREAMS x1 >", "XGROUP SETID x1 g 9999")
	f.follow()
	for _, length := range []string{"190", "150", "100", "30"} {
		f.primary.Must("XTRIM x1 MAXLEN " + length + " ACKED")
		f.catchUp()
		requireSameData(t, f.primaryAddr, f.replicaAddr)
	}
	for from := 251; from < 500; from += 10 {
		add(from, from+9, "ACKED", "MAXLEN", "60")
		f.catchUp()
		requireSameData(t, f.primaryAddr, f.replicaAddr)
	}
}

// Valkey's sines may differ from ours in the last digit, so this cannot be one of laterWrites.
func TestDistancesInAPolygon(t *testing.T) {
	f := startFollowed(t, servertest.NeedPeer(t, "valkey-9.1"))
	f.follow()
	f.primary.Must("GEOADD places 1 1 a 2 2 b 4 4 outside", "GEOSEARCHSTORE found places BYPOLYGON 3 0 0 0 5 5 0 STOREDIST")
	f.catchUp()
	require.Equal(t, []string{"b", "a"}, f.replica.Do("ZRANGE", "found", "0", "-1").Strings())
	want, err := strconv.ParseFloat(f.primary.Do("ZSCORE", "found", "a").Text, 64)
	require.NoError(t, err)
	got, err := strconv.ParseFloat(f.replica.Do("ZSCORE", "found", "a").Text, 64)
	require.NoError(t, err)
	assert.InEpsilon(t, want, got, 1e-9)
}

func TestWhatStaysOutStopsAReplica(t *testing.T) {
	const library = "#!lua name=lib\nredis.register_function('f', function() end)"
	tests := []struct {
		write  []string
		reason string
	}{
		{strings.Fields("HEXPIRE h 1000 FIELDS 1 f"), "no deadlines on hash fields"},
		{strings.Fields("HGETEX h EX 1000 FIELDS 1 f"), "no deadlines on hash fields"},
		{strings.Fields("HSETEX h FIELDS 1 f v EX 1000"), "no deadlines on hash fields"},
		{[]string{"FUNCTION", "LOAD", library}, "no Functions"},
		{strings.Fields("ARSET array 0 v"), "no arrays"},
		{strings.Fields("VADD vectors VALUES 1 1 v"), "no vector sets"},
	}
	f := startFollowed(t, servertest.NeedPeer(t, "redis-8.8"))
	for _, test := range tests {
		pipeline(f.primary, []string{"FLUSHALL"}, []string{"FUNCTION", "FLUSH"}, []string{"HSET", "h", "f", "v"})
		f.follow()
		f.catchUp()
		require.NotEqual(t, servertest.Error, f.primary.Do(test.write...).Kind, test.write)
		awaitInfo(t, f.replica, test.reason)
		assert.Contains(t, f.replica.Do(test.write...).Text, test.reason, "a client gets the reason too")
	}
}

// Every write command of a later server must be ours, be tried by laterWrites, or be
// refused with a reason. So must every option of a write command that we have.
func TestEveryLaterWriteIsAccountedFor(t *testing.T) {
	tried, rng := map[string]bool{}, rand.New(rand.NewPCG(1, 1))
	for _, write := range laterWrites() {
		for range 300 {
			cmd := write(rng)
			for _, word := range cmd {
				tried[cmd[0]+" "+word] = true
			}
		}
	}
	tried["XDELEX DELREF"] = true                                                 // in a script
	tried["MIGRATE MIGRATE"], tried["RESTORE-ASKING RESTORE-ASKING"] = true, true // in TestMigratedKeysArrive
	eachLaterPeer(t, func(t *testing.T, peer servertest.Peer) {
		later, ours := servertest.Dial(t, peer.Launch(t).Addr), servertest.Dial(t, startServer(t))
		old := servertest.Dial(t, servertest.NeedPeer(t, "redis-7.0").Launch(t).Addr)
		names := later.Do("COMMAND", "LIST", "FILTERBY", "ACLCAT", "write").Strings()
		require.Greater(t, len(names), 100)
		for _, fullName := range names {
			name, _, _ := strings.Cut(strings.ToUpper(fullName), "|")
			if ours.Do("COMMAND", "INFO", name).Elems[0].Elems == nil && !tried[name+" "+name] {
				assert.Contains(t, ours.Do(name).Text, "Redigo has no", fullName)
				continue
			}
			oldOptions := optionsIn(old.Do("COMMAND", "DOCS", fullName))
			for _, option := range optionsIn(later.Do("COMMAND", "DOCS", fullName)) {
				assert.True(t, slices.Contains(oldOptions, option) || tried[name+" "+option], "%s has the option %s", fullName, option)
			}
		}
	})
}

// optionsIn returns the keywords that a reply of COMMAND DOCS mentions.
func optionsIn(docs reply) (options []string) {
	for i, e := range docs.Elems {
		if i%2 == 1 && docs.Elems[i-1].Text == "token" {
			options = append(options, e.Text)
		}
		options = append(options, optionsIn(e)...)
	}
	return options
}

// The source of a MIGRATE propagates DEL, and its target RESTORE or RESTORE-ASKING.
func TestMigratedKeysArrive(t *testing.T) {
	eachLaterPeer(t, func(t *testing.T, peer servertest.Peer) {
		source, target := startFollowed(t, peer), startFollowed(t, peer)
		source.follow()
		target.follow()
		port := strings.TrimPrefix(target.primaryAddr, "127.0.0.1:")
		pipeline(source.primary, strings.Fields("SET a 1 EX 1000"), strings.Fields("HSET b f v"), strings.Fields("XADD x1 1 f v"))
		require.Equal(t, "OK", target.primary.Do("RESTORE-ASKING", "c", "1000000", source.primary.Do("DUMP", "b").Text).Text)
		require.Equal(t, "OK", source.primary.Do("MIGRATE", "127.0.0.1", port, "", "0", "5000", "REPLACE", "KEYS", "a", "b", "x1").Text)
		for _, f := range []*followed{source, target} {
			f.catchUp()
			requireSameData(t, f.primaryAddr, f.replicaAddr)
		}
	})
}
