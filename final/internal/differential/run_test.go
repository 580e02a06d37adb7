package differential

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

var (
	seedFlag   = flag.Uint64("seed", 1, "seed of the random commands; 0 picks one")
	commands   = flag.Int("commands", 6000, "number of commands to send in each protocol")
	stateEvery = flag.Int("state-every", 200, "number of commands between comparisons of the databases")
)

// seed returns the one seed of this run.
var seed = sync.OnceValue(func() uint64 { return cmp.Or(*seedFlag, rand.Uint64()) })

// redisVersion is the reference. Error texts and edge cases vary by release.
const redisVersion = "7.0.15"

// startReference starts that release. Where it is missing, the test is skipped, or fails under CI.
func startReference(t *testing.T, args ...string) string {
	t.Helper()
	return servertest.NeedPeer(t, "redis-"+redisVersion).Launch(t, args...).Addr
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
	require.Positive(t, *commands, "-commands")
	require.Positive(t, *stateEvery, "-state-every")
	t.Run("RESP2", func(t *testing.T) { run(t, startReference(t), startServer(t), 2, seed(), *commands) })
	t.Run("RESP3", func(t *testing.T) { run(t, startReference(t), startServer(t), 3, seed(), *commands) })
}

func TestEveryCommandIsCovered(t *testing.T) {
	hasRow := map[string]bool{}
	for _, r := range table.rows {
		hasRow[strings.Fields(r.name)[0]] = true
	}
	listed := map[string]bool{}
	for _, info := range servertest.Dial(t, startServer(t)).Do("COMMAND").Elems {
		name := strings.ToUpper(info.Elems[0].Text)
		listed[name] = true
		assert.True(t, hasRow[name] || table.leftOut[name] != "", "%s needs a row, or a reason in leftOut", name)
	}
	for name := range table.leftOut {
		assert.True(t, listed[name], "%s is left out, but COMMAND does not list it", name)
		assert.False(t, hasRow[name], "%s is left out, but has a row", name)
	}
}
