package bench

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

// redisPanel returns a panel, and its one server: a Redis that holds its keys.
func redisPanel(t *testing.T) (*panel, *Server) {
	t.Helper()
	s := startRedis(t.Context(), t)
	p := &panel{Options: Options{Keys: 100}, ctx: t.Context(), Stage: redisAlone, servers: []*Server{s}}
	require.NoError(t, stringKeys.load(s.Conn, p.Keys))
	return p, s
}

func TestSnapshotAndReplicaRows(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-server")
	testenv.Need(t, "redis-benchmark")
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	o := Defaults()
	o.Keys, o.Rounds, o.RunTime = 1000, 1, 0
	o.Only = regexp.MustCompile(`save|snapshot|sync|replica`)
	var results []Result
	for _, g := range o.choose() {
		p := panel{Options: o, ctx: t.Context(), Stage: redisAlone}
		more, err := p.run(g)
		require.NoError(t, err)
		results = append(results, more...)
	}
	require.Len(t, results, 5)
	for _, r := range results {
		require.Len(t, r.Rounds, 1, r.Name)
		assert.Positive(t, min(r.Rounds[0].Ours.Value, r.Rounds[0].Peer.Value), r.Name)
	}
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestMissingKeysFailASnapshotAndASync(t *testing.T) {
	p, s := redisPanel(t)
	p.Keys++
	_, err := p.save(s)
	require.NoError(t, err)
	assert.ErrorContains(t, p.checkSnapshot(s), "DBSIZE: got 100")
	_, err = p.follow(s, startRedis(t.Context(), t))
	assert.ErrorContains(t, err, "DBSIZE: got 100")
}

func TestAnotherFullSyncFailsALink(t *testing.T) {
	testenv.Slow(t)
	p, s := redisPanel(t)
	l, err := p.link(s, startRedis(t.Context(), t))
	require.NoError(t, err)
	require.NoError(t, l.check(p.Keys))

	_, err = l.replica.Do("REPLICAOF NO ONE") // which gives it a history of its own
	require.NoError(t, err)
	_, err = p.follow(s, l.replica)
	require.NoError(t, err)
	assert.ErrorContains(t, l.check(p.Keys), "fell back to a full sync")
}

func TestTreeMemoryCountsAForksPagesOnce(t *testing.T) {
	if !canSeePrivateMemory() {
		t.Skip("this system does not show a process's private memory")
	}
	const size = 32 << 20
	_, s := redisPanel(t)
	do := func(command string) {
		_, err := s.Do(command)
		require.NoError(t, err)
	}
	memory := func() int64 {
		n, err := s.treeMemory(t.Context())
		require.NoError(t, err)
		return n
	}
	do("SETRANGE big 33554431 x")
	do("BITOP NOT big big")                     // so that every page has been written
	do("CONFIG SET rdb-key-save-delay 1000000") // a second a key, so that the child stays
	do("BGSAVE")
	own, err := s.RSS(t.Context())
	require.NoError(t, err)
	assert.InDelta(t, own, memory(), size/2)

	do("BITOP NOT big big")
	do("MEMORY PURGE") // only the child is left with the old value
	own, err = s.RSS(t.Context())
	require.NoError(t, err)
	assert.Greater(t, memory(), own+size/2)
}
