package differential

import (
	"cmp"
	"context"
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

var (
	seedFlag   = flag.Uint64("seed", 1, "seed of the random commands; 0 picks one")
	commands   = flag.Int("commands", quickOrThorough(1500, 6000), "number of commands to send in each protocol")
	stateEvery = flag.Int("state-every", 200, "number of commands between comparisons of the databases")
)

func quickOrThorough(quick, thorough int) int {
	if servertest.Thorough() {
		return thorough
	}
	return quick
}

// seed returns the one seed of this run.
var seed = sync.OnceValue(func() uint64 { return cmp.Or(*seedFlag, rand.Uint64()) })

// redisVersion is the reference. Error texts and edge cases vary by release.
const redisVersion = "7.0.15"

// startReference starts that release. Where it is missing, the test is skipped, or fails under CI.
func startReference(t *testing.T, args ...string) string {
	t.Helper()
	return servertest.NeedPeer(t, "redis-"+redisVersion).Launch(t, args...).Addr
}

// startServer runs the server under test until the test ends, and returns its address.
func startServer(t *testing.T) string {
	addr, _ := serve(t, server.Config{})
	return addr
}

func serve(t *testing.T, cfg server.Config) (addr string, stop func()) {
	t.Helper()
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() { done <- srv.Serve(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		assert.NoError(t, <-done)
	})
	t.Cleanup(stop)
	return srv.Addr().String(), stop
}

// run sends n random commands to two empty servers and compares them.
func run(t *testing.T, redisAddr, ourAddr string, protocol int, seed uint64, n int) {
	version := strconv.Itoa(protocol)
	p := dialPair(t, redisAddr, ourAddr, version)
	observer := dialPair(t, redisAddr, ourAddr, version) // selects databases without disturbing p
	defer func() {
		if t.Failed() {
			t.Logf("replay with -seed %d -commands %d; the latest commands:\n%s", seed, n, strings.Join(p.history, "\n"))
		}
	}()

	rng := rand.New(rand.NewPCG(seed, uint64(protocol)))
	for i := 1; i <= n; i++ {
		r, cmd := generate(rng)
		p.remember(i, cmd)
		r.compare(p, cmd)
		if i%*stateEvery == 0 || i == n {
			observer.compareState()
		}
	}
}

func TestAgainstRedis(t *testing.T) {
	t.Parallel()
	require.Positive(t, *commands, "-commands")
	require.Positive(t, *stateEvery, "-state-every")
	t.Run("RESP2", func(t *testing.T) { run(t, startReference(t), startServer(t), 2, seed(), *commands) })
	t.Run("RESP3", func(t *testing.T) { run(t, startReference(t), startServer(t), 3, seed(), *commands) })
}

// leftOut has the commands without a row, under the reason for that.
var leftOut = map[string]string{
	"it ends the connection or the server": "QUIT SHUTDOWN",
	"the reply has times or addresses":     "TIME LASTSAVE LATENCY MONITOR SLOWLOG",
	"the reply describes one server":       "INFO CONFIG COMMAND ACL MEMORY OBJECT",
	"TestClientsTogether has it": `MULTI EXEC DISCARD WATCH UNWATCH SUBSCRIBE PSUBSCRIBE SSUBSCRIBE
		UNSUBSCRIBE PUNSUBSCRIBE SUNSUBSCRIBE PUBLISH SPUBLISH PUBSUB`,
	"TestReplicasEqualTheirPrimary has it": "SAVE BGSAVE BGREWRITEAOF REPLICAOF SLAVEOF PSYNC SYNC REPLCONF ROLE WAIT",
	"Debian's Redis lacks RedisBloom": `BF.RESERVE BF.ADD BF.MADD BF.INSERT BF.EXISTS BF.MEXISTS BF.CARD BF.INFO
		CMS.INITBYDIM CMS.INITBYPROB CMS.INCRBY CMS.QUERY CMS.INFO CMS.MERGE`,
}

func TestEveryCommandIsCovered(t *testing.T) {
	var withoutRow, excused []string
	for _, info := range servertest.Dial(t, startServer(t)).Do("COMMAND").Elems {
		name := strings.ToUpper(info.Elems[0].Text)
		if !slices.ContainsFunc(table.rows, func(r row) bool { return strings.Fields(r.name)[0] == name }) {
			withoutRow = append(withoutRow, name)
		}
	}
	for _, names := range leftOut {
		excused = append(excused, strings.Fields(names)...)
	}
	assert.ElementsMatch(t, excused, withoutRow, "a command needs either a row or a reason in leftOut")
}
