package bench

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

// Step 6 has sets but no INCR, so its run has both measured and skipped rows.
func TestRun(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-server")
	testenv.Need(t, "redis-benchmark")
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	o := Defaults()
	o.Dir, o.Name = filepath.Join(testenv.Root(t), "step06-sets"), "Step 6"
	o.Peers = []string{"redis-server"}
	o.Keys, o.Rounds, o.IdleClients, o.RunTime, o.Settle = 500, 2, 20, 0, 0
	o.Only = regexp.MustCompile(`pipeline 16|4 KB|loaded|stream|idle|pauses|save|time`)

	report, err := Run(t.Context(), o)
	require.NoError(t, err)

	rounds := map[string]int{}
	for _, r := range report.Results {
		rounds[r.Name] = len(r.Rounds)
		assert.Equal(t, len(r.Rounds) == 0, r.Skipped != "", r.Name)
		for _, round := range r.Rounds {
			assert.Positive(t, min(round.Ours.Value, round.Peer.Value), r.Name)
		}
	}
	assert.Subset(t, rounds, map[string]int{
		"GET, pipeline 16": 2, "SET with EX, pipeline 16": 2, "SADD, pipeline 16": 2, "SPOP, pipeline 16": 2,
		"GET of 4 KB, pipeline 1": 2, "SET of 4 KB, pipeline 1": 2, "memory, during SET of 4 KB": 1,
		"INCR, pipeline 16": 0, "memory, the loaded keys": 1, "memory, 20 idle clients": 1, "pauses, to 500 keys and back": 1,
		"XADD, pipeline 16": 0, "EVALSHA of a lock release, pipeline 16": 0, "memory, a stream": 0,
		"time, a background save": 0, "time, loading the snapshot": 0, "time, a full sync": 0, "SET with a replica, pipeline 16": 0,
	})
	assert.NotContains(t, rounds, "GET, pipeline 64")
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	assert.Empty(t, left)
}

var redisAlone = Stage{Contenders: []Contender{{"ours", Redis}, {"peer", Redis}}}

// Step 6 skips these rows, so here Redis stands on both sides.
func TestStreamAndScriptRows(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-server")
	testenv.Need(t, "redis-benchmark")
	o := Defaults()
	o.Keys, o.Rounds, o.RunTime = 10_000, 1, 0
	o.Only = regexp.MustCompile(`^(XRANGE|XADD|EVALSHA)`)
	measured := 0
	for _, g := range o.choose() {
		p := panel{Options: o, ctx: t.Context(), Stage: redisAlone}
		results, err := p.run(g)
		require.NoError(t, err)
		for _, r := range results {
			measured += len(r.Rounds)
		}
	}
	assert.Equal(t, 3, measured)
}

func TestFindPeers(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	install := func(name, version string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\necho "+version), 0o755))
	}
	names := func(programs ...string) []string {
		peers, err := FindPeers(t.Context(), programs)
		require.NoError(t, err)
		return Stage{Contenders: peers}.Names()
	}
	_, err := FindPeers(t.Context(), nil)
	assert.ErrorContains(t, err, "--peer")

	install("valkey-server", "Valkey server v=9.1.0 sha=0")
	install("redis-server", "Valkey server v=9.1.0 sha=0")
	assert.Equal(t, []string{"Valkey 9.1.0"}, names())
	install("redis-server", "Redis server v=8.8.0 sha=0")
	assert.Equal(t, []string{"Redis 8.8.0", "Valkey 9.1.0"}, names())
	assert.Equal(t, []string{"Valkey 9.1.0"}, names(filepath.Join(dir, "valkey-server")))

	install("other", "hello")
	for _, program := range []string{"other", "missing"} {
		_, err := FindPeers(t.Context(), []string{program})
		assert.ErrorContains(t, err, program)
	}
}

func TestPausesRunOnlyWhenChosen(t *testing.T) {
	require.NotEmpty(t, Defaults().choose())
	for _, g := range Defaults().choose() {
		assert.False(t, g.optional)
	}
}

func startRedis(ctx context.Context, t *testing.T) *Server {
	t.Helper()
	testenv.Need(t, "redis-server")
	s, err := Start(ctx, Cores{}, Redis)
	require.NoError(t, err)
	t.Cleanup(s.Stop)
	return s
}

func TestLoadFindsThePreloadedKeys(t *testing.T) {
	testenv.Need(t, "redis-benchmark")
	s := startRedis(t.Context(), t)
	require.NoError(t, stringKeys.load(s.Conn, 300))
	load := Load{Command: setKey, Range: 300, Clients: 2, Pipeline: 4, Requests: 8000}
	_, err := load.Run(t.Context(), Cores{}, s)
	require.NoError(t, err)
	assert.NoError(t, sameKeys.after(s.Conn, 300, 0))

	load.Range = 600
	_, err = load.Run(t.Context(), Cores{}, s)
	require.NoError(t, err)
	assert.ErrorContains(t, sameKeys.after(s.Conn, 300, 0), "DBSIZE")

	load.Command = "INCR key:__rand_int__"
	_, err = load.Run(t.Context(), Cores{}, s)
	assert.ErrorContains(t, err, "not an integer")
}

func TestLoadOfLargeValues(t *testing.T) {
	testenv.Need(t, "redis-benchmark")
	s := startRedis(t.Context(), t)
	require.NoError(t, stringKeys.load(s.Conn, 2))
	load := Load{Command: setKey, ValueSize: 1 << 20, Range: 2, Clients: 2, Pipeline: 1, Requests: 100}
	sample, err := load.Run(t.Context(), Cores{}, s)
	require.NoError(t, err)
	assert.Positive(t, sample.CPU)
	assert.Positive(t, sample.Busy)
	assert.NoError(t, sameKeys.after(s.Conn, 2, 0))
	assert.NoError(t, s.expect("STRLEN key:000000000001", 1<<20, 1<<20))
}

func TestPipeReadsWholeRepliesAndStopsAtAnError(t *testing.T) {
	s := startRedis(t.Context(), t)
	commands := []string{"SET a b", "MGET a missing", "SCAN 0", "SMEMBERS missing", "GET a", "SPOP a"}
	_, err := s.Pipe(5, 2, func(i int) string { return commands[i] })
	require.NoError(t, err)
	require.NoError(t, s.ping())
	_, err = s.Pipe(6, 2, func(i int) string { return commands[i] })
	assert.ErrorContains(t, err, "WRONGTYPE")
}

func TestServerEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := startRedis(ctx, t)
	cancel()
	<-s.done
	assert.Error(t, s.ping())
}

func TestRefusedFlagsSkipARow(t *testing.T) {
	testenv.Need(t, "redis-server")
	p := panel{ctx: t.Context(), Stage: redisAlone}
	reason, err := p.lacks(group{flags: "--no-such-flag 1"}, memory{})
	require.NoError(t, err)
	assert.Equal(t, "does not start with --no-such-flag 1", reason)
}
