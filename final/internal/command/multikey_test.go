package command

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// fixture runs data commands on a store of its own, and discards the replies.
type fixture struct {
	table    Table
	data     *store.Store
	executor *Executor
}

func newFixture() *fixture {
	f := &fixture{data: store.New(func() int64 { return 1 })}
	f.executor = NewExecutor(f.data, &effect.Bus{})
	for _, family := range Families() {
		for _, spec := range family.Specs {
			f.table.Add(family.Group, spec)
		}
	}
	return f
}

func (f *fixture) parse(tb testing.TB, line string) Request {
	tb.Helper()
	args := bytes.Fields([]byte(line))
	cmd, err := f.table.Resolve(args)
	require.NoError(tb, err)
	return Request{Command: cmd, Args: args}
}

func (f *fixture) run(tb testing.TB, line string) {
	tb.Helper()
	require.NoError(tb, f.try(f.parse(tb, line)))
}

func (f *fixture) try(r Request) error {
	_, err := f.executor.Run(r, f.data.DB(0), &resp.Output{}, false)
	return err
}

func TestKeyNamedManyTimesIsOpenedOnce(t *testing.T) {
	const times = 1000
	f := newFixture()
	for i := range 50 {
		f.run(t, fmt.Sprint("sadd ssmall m", i))
		f.run(t, fmt.Sprint("zadd zsmall 1 m", i))
	}
	for _, line := range []string{
		"sunion" + strings.Repeat(" ssmall", times),
		"sinter" + strings.Repeat(" ssmall", times),
		"sdiff" + strings.Repeat(" ssmall", times),
		fmt.Sprint("zinter ", times, strings.Repeat(" zsmall", times)),
		fmt.Sprint("zdiff ", times, strings.Repeat(" zsmall", times)),
	} {
		r := f.parse(t, line)
		f.executor.Hits = 0
		f.run(t, line)
		assert.EqualValues(t, times, f.executor.Hits, "%s counts a hit for each name", r.Name)
		// Opening a small collection allocates a copy of it.
		assert.Less(t, testing.AllocsPerRun(1, func() { _ = f.try(r) }), float64(times/4), r.Name)
	}
}

// countedZSet is a sorted set that adds 1 to steps for each member that is looked
// up or walked.
type countedZSet struct {
	*zset.Set
	steps *int
}

func (c countedZSet) Score(member []byte) (float64, bool) {
	*c.steps++
	return c.Set.Score(member)
}

func (c countedZSet) All() iter.Seq[zset.Element] {
	*c.steps += c.Len()
	return c.Set.All()
}

func TestSortedSetAlgebraDoesLittleWork(t *testing.T) {
	const n, many = 2000, 100
	steps := 0
	newInput := func(first, size int) input {
		z := zset.New()
		for i := range size {
			z.Put(fmt.Append(nil, first+i), 1)
		}
		return input{scored: countedZSet{z, &steps}, weight: 1}
	}
	largeThenTiny := []input{newInput(0, n)}
	for i := range many {
		largeThenTiny = append(largeThenTiny, newInput(i, 1))
	}
	sameSet := slices.Repeat(largeThenTiny[:1], many)

	tests := []struct {
		name      string
		operation zoperation
		inputs    []input
		members   int
		maxSteps  int
	}{
		{"difference walks tiny sets", zdiff, largeThenTiny, n - many, 2 * (n + many)},
		{"difference of a set and itself", zdiff, sameSet, 0, 0},
		{"intersection walks the smallest set", zinter, largeThenTiny, 0, 2},
		{"intersection reads a set once", zinter, sameSet, n, n},
		{"union yields each member once", zunion, largeThenTiny, n, n + many},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			steps = 0
			q := &combination{inputs: slices.Clone(tt.inputs), aggregate: sumScores, tally: new(zset.Tally), elements: new([]zset.Element)}
			assert.Len(t, tt.operation.run(q), tt.members)
			assert.LessOrEqual(t, steps, tt.maxSteps)
		})
	}
}
