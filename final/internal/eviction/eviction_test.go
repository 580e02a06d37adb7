package eviction

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// cache runs data commands under an Evictor, as the engine does.
type cache struct {
	*Evictor
	t        *testing.T
	table    command.Table
	executor *command.Executor
	replies  resp.Output
}

func newCache(t *testing.T, settings string) *cache {
	cfg, data := config.Default(), store.New(func() int64 { return 1 })
	c := &cache{Evictor: New(&cfg, data), t: t, executor: command.NewExecutor(data, &effect.Bus{})}
	for _, family := range command.Families() {
		for _, spec := range family.Specs {
			c.table.Add(family.Group, spec)
		}
	}
	c.set(settings)
	return c
}

// set changes settings, given as "name value name value".
func (c *cache) set(settings string) {
	for words := strings.Fields(settings); len(words) > 0; words = words[2:] {
		require.NoError(c.t, c.cfg.Set(words[0], words[1]))
	}
	c.Configure()
}

// parse reads requests that are separated by semicolons.
func (c *cache) parse(lines string) (requests []command.Request) {
	for line := range strings.SplitSeq(lines, ";") {
		args := bytes.Fields([]byte(line))
		requests = append(requests, command.Request{Command: c.table.FindLeaf(args), Args: args})
	}
	return requests
}

// check returns why the requests, as one transaction, would be refused.
func (c *cache) check(lines string) error {
	return c.CheckRoom(c.data.DB(0), c.parse(lines))
}

// do runs requests for which there must be room, and returns the debt of the last.
func (c *cache) do(lines string) (debt Debt) {
	for _, r := range c.parse(lines) {
		refusal := c.CheckRoom(c.data.DB(0), []command.Request{r})
		_, err := c.executor.Run(r, c.data.DB(0), &c.replies, false)
		require.NoError(c.t, errors.Join(refusal, err))
		_, debt = c.AfterWrite(r.Args)
	}
	return debt
}

// repeat runs a request n times, with each number for its %d.
func (c *cache) repeat(n int, format string) {
	for i := range n {
		c.do(fmt.Sprintf(format, i))
	}
}

// slice runs Background once, and requires that it be short and get somewhere.
func (c *cache) slice() {
	before := c.data.Evicted
	c.Background()
	require.LessOrEqual(c.t, c.data.Evicted-before, int64(sliceKeys))
	require.True(c.t, c.data.Evicted > before || !c.Behind())
}

func (c *cache) catchUp() {
	for c.Behind() {
		c.slice()
	}
}

// holding returns those of the keys that exist.
func (c *cache) holding(keys string) string {
	var held []string
	for key := range strings.FieldsSeq(keys) {
		if c.data.DB(0).Holds([]byte(key)) {
			held = append(held, key)
		}
	}
	return strings.Join(held, " ")
}

func TestWhatIsRefused(t *testing.T) {
	large := strings.Repeat("x", 60<<10)
	for _, tt := range []struct {
		settings, before string
		err              error
		refused, allowed []string
	}{
		{"maxmemory 100kb", "SET a " + large + "; SET b " + large, errOOM, []string{"SET c v", "DEL a; LPUSH l x"}, []string{"STRLEN a", "DEL a"}},
		{"maxmemory 50kb maxmemory-policy allkeys-lru", "SET a v", errOOM, []string{"SET b " + large}, []string{"SET b v"}},
		{"maxkeys 3", "SET a 1; RPUSH l x y", errMaxKeys, []string{"MSET b 1 c 1", "SET b 1; SET c 1"}, []string{"MSET a 2 b 2 b 3"}},
		{
			"maxkeys 2", "SET a 1; RPUSH l x y", errMaxKeys,
			[]string{"SET c 1", "SADD c 1", "RPOPLPUSH l c", "COPY a l DB 1", "MOVE a 1; SET a 1"},
			[]string{"INCR a", "RENAME a c"},
		},
		{"maxkeys 2 maxmemory-policy volatile-lru", "SET a 1; SET b 1 EX 9", errMaxKeys, []string{"MSET c 1 d 1"}, []string{"SET c 1"}},
	} {
		c := newCache(t, tt.settings)
		c.do(tt.before)
		for _, lines := range tt.refused {
			assert.Equal(t, tt.err, c.check(lines), "%s: %.30s", tt.settings, lines)
		}
		for _, lines := range tt.allowed {
			assert.NoError(t, c.check(lines), "%s: %s", tt.settings, lines)
		}
	}
}

func TestPolicyPicksTheVictim(t *testing.T) {
	for policy, left := range map[string]string{
		"allkeys-lru":  "often soon new",
		"allkeys-lfu":  "often soon new",
		"volatile-lru": "lasting soon new",
		"volatile-lfu": "lasting often new",
		"volatile-ttl": "lasting often new",
	} {
		c := newCache(t, "lfu-log-factor 0 maxkeys 3 maxmemory-policy "+policy)
		c.do("SET lasting v; SET often v EX 99; SET soon v EX 9; GET often; GET often; GET soon; EXISTS lasting; SET new v")
		assert.Equal(t, left, c.holding("lasting often soon new"), policy)
	}
}

func TestRandomPolicySparesLastingKeysAndTheOneJustWritten(t *testing.T) {
	c := newCache(t, "maxkeys 3 maxmemory-policy volatile-random")
	c.do("SET a v; SET b v")
	c.repeat(100, "SET %d v EX 100")
	assert.Equal(t, "a b 99", c.holding("a b 98 99"))
}

func TestEveryTypeCountsTowardTheLimit(t *testing.T) {
	elements := ""
	for i := range 200 {
		elements += fmt.Sprintf(" %d element-%[1]d", i)
	}
	for _, write := range []string{
		"SETRANGE %d 3000 x", "SADD %d" + elements, "ZADD %d" + elements, "HSET %d" + elements, "RPUSH %d" + elements,
		"XADD %d *" + elements, "BF.RESERVE %d 0.01 5000", "CMS.INITBYDIM %d 500 5",
	} {
		c := newCache(t, "maxmemory 100kb maxmemory-policy allkeys-random")
		c.repeat(100, write)
		assert.LessOrEqual(t, c.data.Size(), 100<<10, "%.20s", write)
		assert.Greater(t, c.data.Evicted, int64(30), "%.20s", write)
	}
}

func TestPolicyAndLowerLimitTakeOverLiveData(t *testing.T) {
	for _, policy := range []string{"allkeys-lru", "allkeys-lfu", "volatile-lfu", "volatile-ttl"} {
		c := newCache(t, "")
		c.repeat(2*sliceKeys, "SET %d v EX 1%[1]d")
		c.do("SET best v EX 999999")
		c.set("maxmemory-policy " + policy)
		c.do("GET best")
		c.set("maxkeys 10")
		require.True(t, c.Behind())
		assert.Equal(t, NoDebt, c.do("SET meanwhile v"), "a write does not pay for the old excess")
		c.catchUp()
		assert.Equal(t, 10, c.data.Len(), policy)
		assert.Equal(t, "best", c.holding("best"), policy)
	}
}

const fullSize = 2 << 20

// fullCache returns a cache that is at its limit with small keys.
func fullCache(t *testing.T, policy string) *cache {
	c := newCache(t, fmt.Sprint("maxmemory-policy ", policy, " maxmemory ", fullSize))
	for i := 0; c.data.Evicted == 0; i++ {
		c.do(fmt.Sprintf("SET key:%d %032d", i, i))
	}
	c.Background()
	return c
}

func TestDebtIsPaidInSlicesThatSpareItsKey(t *testing.T) {
	for _, policy := range []string{"allkeys-lru", "allkeys-random", "allkeys-lfu"} {
		c := fullCache(t, policy)
		before := c.data.Evicted
		debt := c.do("SETRANGE big 800000 x")
		assert.LessOrEqual(t, c.data.Evicted-before, int64(freeKeys+sliceKeys))
		assert.False(t, c.Paid(debt), policy)
		c.catchUp()
		assert.True(t, c.Paid(debt), policy)
		assert.Equal(t, "big", c.holding("big"), policy)
		assert.LessOrEqual(t, c.data.Size(), fullSize)
	}
}

func TestDebtsArePaidInOrder(t *testing.T) {
	c := fullCache(t, "allkeys-lru")
	first := c.do("SETRANGE first 800000 x")
	assert.False(t, c.Overloaded(), "one slow payer holds up nobody else")
	assert.Equal(t, NoDebt, c.do("SET small v"), "it pays only for itself")
	second := c.do("SETRANGE second 400000 x")
	assert.True(t, c.Overloaded())
	for !c.Paid(first) {
		c.slice()
	}
	assert.False(t, c.Paid(second) || c.Overloaded())
	c.catchUp()
	assert.True(t, c.Paid(second))
}

func TestWritesShareOneBudgetAndCannotOutrunEviction(t *testing.T) {
	const write = 50_000
	c := fullCache(t, "allkeys-lru")
	before, writes := c.data.Evicted, 0
	for ; !c.Overloaded(); writes++ {
		c.do(fmt.Sprintf("SETRANGE big:%d %d x", writes, write))
		require.LessOrEqual(t, c.data.Size(), fullSize+fullSize/4+2*write)
	}
	assert.LessOrEqual(t, c.data.Evicted-before, int64(sliceKeys+writes*freeKeys))
}

func TestLiftingTheLimitCancelsDebts(t *testing.T) {
	for _, setting := range []string{"maxmemory 0", "maxmemory 1gb", "maxmemory-policy noeviction", "maxmemory-policy volatile-lru"} {
		c := fullCache(t, "allkeys-lru")
		debt := c.do("SETRANGE a 800000 x; SETRANGE b 400000 x")
		require.True(t, c.Overloaded())
		c.set(setting)
		assert.True(t, c.Paid(debt), setting)
		assert.False(t, c.Overloaded() || c.Behind(), setting)
	}
}
