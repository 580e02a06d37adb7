package node_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/loan"
	"example.com/redigo/internal/nodetest"
	"example.com/redigo/internal/store"
)

// largeKeys has the command that adds the i-th element to a large key of each type.
var largeKeys = map[string]string{
	"set":    "SADD set member:%d",
	"hash":   "HSET hash field:%d value",
	"zset":   "ZADD zset %[1]d member:%[1]d",
	"list":   "RPUSH list element:%d",
	"string": "APPEND string piece:%d",
	"bloom":  "BF.ADD bloom item:%d",
	"counts": "CMS.INCRBY counts item:%d 1",
}

func (e loggingEngine) fillLargeKeys(n int) {
	e.Raw(fmt.Sprint("BF.RESERVE bloom 0.000001 ", 2*n), fmt.Sprintf("CMS.INITBYDIM counts %d 4", n))
	for key, format := range largeKeys {
		for i := range n {
			e.Raw(fmt.Sprintf(format, i))
		}
		e.Raw("PEXPIREAT " + key + " 7258118400000")
	}
}

// contents returns all the data in a form that can be compared.
func (e loggingEngine) contents() (lines []string) {
	for i := range store.Databases {
		for key, entry := range e.Store.DB(i).All() {
			position := 0
			command.Recreate(func(name string, args [][]byte) {
				width := map[string]int{"sadd": 1, "rpush": 1, "hset": 2, "zadd": 2}[name]
				if width == 0 {
					width = len(args)
				}
				for element := range slices.Chunk(args[1:], width) {
					if name == "rpush" {
						position++
					}
					lines = append(lines, fmt.Sprintf("%d %s %s %d %s", i, key, name, position, element))
				}
			}, key, entry)
		}
	}
	slices.Sort(lines)
	return lines
}

func TestRewriteKeepsLargeValuesThatAreBeingWritten(t *testing.T) {
	const n = 6000
	// Most give another result on any other value than the one that they ran on.
	writes := []string{
		"SMOVE set moved member:%d", "SADD set member:%d", "SREM set member:%d", "SMOVE moved set member:%d",
		"HSETNX hash field:%d new", "HDEL hash field:%d", "HINCRBY hash count:%d 1",
		"ZINCRBY zset 1.5 member:%d", "ZREM zset member:%d", "ZREMRANGEBYRANK zset %[1]d %[1]d",
		"LPUSH list %d", "RPUSH list %d", "LSET list %d new", "LREM list 1 element:%d", "LINSERT list BEFORE element:%d new",
		"APPEND string %d", "SETRANGE string %d x", "BF.ADD bloom new:%d", "CMS.INCRBY counts item:%d 1",
		"XADD s * n %d", "XDEL s %d", "XACK s g %d", "XCLAIM s g bob 0 %d", "XAUTOCLAIM s h cy 0 %d COUNT 1",
		"XREADGROUP GROUP g c%d COUNT 2 STREAMS s >", "XREADGROUP GROUP g ann COUNT 2 STREAMS s %d", "XTRIM s MINID ~ %d LIMIT 1",
		"INCR small:%d", "GET small:%d", "DEL small:%d",
	}
	upheavals := []string{
		"PING", "SWAPDB 0 1", "FLUSHDB", "RENAME zset other", "COPY list copy", "MOVE hash 2", "SUNIONSTORE union set",
		"CMS.MERGE counts 2 counts counts", "CONFIG SET maxmemory 1gb maxmemory-policy allkeys-lru",
	}
	for seed, upheaval := range upheavals {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		e := openLoggingEngine(t, t.TempDir())
		e.fillLargeKeys(n)
		e.fillStream(n)
		e.Raw("XADD empty MAXLEN 0 5 f v", "XADD lowered 9 f v", "XDEL lowered 9", "XSETID lowered 3")
		for i := range n {
			e.Raw(fmt.Sprintf("SET small:%d 1", i))
		}
		e.Raw("BGREWRITEAOF")
		e.Background()
		require.Equal(t, "rewrite", e.Snapshots.Holder())
		require.NotContains(t, e.Raw(upheaval), "ERR")
		for turn := 0; turn < 30 && e.Log.Rewriting(); turn++ {
			for range 200 {
				e.Raw(fmt.Sprintf(writes[rng.IntN(len(writes))], rng.IntN(n+n/10)))
			}
			e.Background()
		}
		replayed := e.reopen(t)
		require.EqualValues(t, 1, e.Log.Rewrites)
		assert.True(t, slices.Equal(e.contents(), replayed.contents()), upheaval)
	}
}

func TestRewriteAllocatesFarLessThanItWrites(t *testing.T) {
	if loan.Checking {
		t.Skip("checking loans copies every value")
	}
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("under the race detector, a sync.Pool forgets on purpose")
	}
	const size = 48 << 20
	for format, n := range map[string]int{
		"SETRANGE %d 16777215 x":                     size / (16 << 20),
		"SETRANGE %d 99999 x":                        size / 100_000,
		"CMS.INITBYDIM %d 4194304 2":                 2,
		"RPUSH list %d" + strings.Repeat("x", 4000):  size / 4000,
		"HSET %d field " + strings.Repeat("x", 4000): size / 4000,
	} {
		e := openLoggingEngine(t, t.TempDir())
		for i := range n {
			e.Raw(fmt.Sprintf(format, i))
			e.Commit()
		}
		e.finishDiskWork()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		e.Raw("BGREWRITEAOF")
		e.finishDiskWork()
		runtime.ReadMemStats(&after)

		written, _ := e.Log.Size()
		assert.Greater(t, written, int64(size*9/10), "%.20s", format)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(size/2), "%.20s", format)
		require.NoError(t, e.Close())
	}
}

func (e loggingEngine) fillStream(n int) {
	for i := range n {
		e.Raw(fmt.Sprintf("XADD s %d field value:%[1]d", i+1))
	}
	e.Raw("XGROUP CREATE s g 0", "XGROUP CREATE s h 0", fmt.Sprintf("XREADGROUP GROUP g ann COUNT %d STREAMS s >", n/2),
		"XREADGROUP GROUP h bob COUNT 200 STREAMS s >", "XTRIM s MINID 100", "XDEL s 150 151", "PEXPIREAT s 7258118400000")
}

func TestRewriteKeepsAllThatAGroupKnows(t *testing.T) {
	e := openLoggingEngine(t, t.TempDir())
	e.fillStream(400)
	e.Raw("XGROUP CREATECONSUMER s g idle")
	_, err := engine.NewReplayer(e.Engine).Run([][][]byte{nodetest.Words("XNACK s g FAIL IDS 1 160-0")})
	require.NoError(t, err)
	e.Raw("BGREWRITEAOF")

	const request = "XINFO STREAM s FULL COUNT 0"
	replayed := e.reopen(t)
	replayed.Now += 60_000
	require.Contains(t, e.Raw(request), "seen-time")
	assert.Equal(t, e.Raw(request), replayed.Raw(request))
	assert.Contains(t, replayed.Raw("XINFO CONSUMERS s g"), "idle\r\n:60000\r\n")
}
