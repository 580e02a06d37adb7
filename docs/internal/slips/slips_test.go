package slips

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

const sample = `package p

func f(a, b, c bool) (n int) {
	m := 1
	for i := 0; i < m; i++ {
		n += i
	}
	if a && b && (b || c) {
		log.Print("done")
		return
	}
	return 2
}
`

func dropped(all []Slip) (sources []string) {
	for _, s := range all {
		sources = append(sources, s.Dropped)
	}
	return sources
}

func TestASlipDropsAStatementOrAnOperand(t *testing.T) {
	all, err := added(1, nil, tree.Tree{"p/p.go": sample})
	require.NoError(t, err)
	require.Equal(t, []string{"n += i", "&& (b || c)", "a &&", "&& b", "b ||", "|| c", `log.Print("done")`, "return", "return 2"}, dropped(all))

	assert.Equal(t, "chapter 1, p/p.go:8, f: a &&", all[2].String())
	assert.Contains(t, all[2].Plant()["p/p.go"], "if b && (b || c) {")
	assert.Contains(t, all[3].Plant()["p/p.go"], "if a && (b || c) {")
	for _, s := range all {
		assert.Equal(t, s.Dropped == `log.Print("done")`, s.Printing, s)
	}
}

func TestOnlyNewCodeOfThisServerCounts(t *testing.T) {
	before := tree.Tree{"p/old.go": "package p\nfunc f() { a(); b() }"}
	all, err := added(2, before, tree.Tree{
		"p/moved.go":   "package p\nfunc f() { b(); a(); a(); c() }",
		"p/p_test.go":  sample,
		"p/p_plan9.go": sample,
		"p/tagged.go":  "//go:build plan9\n\n" + sample,
		"tool/main.go": "package main\nfunc main() { d() }",
		"main.go":      "package main\nfunc main() { e() }",
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"e()", "a()", "c()"}, dropped(all))
}

func TestTheSeedChoosesTheSample(t *testing.T) {
	all, err := InChapter(testenv.Root(t), 9)
	require.NoError(t, err)
	assert.Equal(t, dropped(shuffled(all, 1)), dropped(shuffled(all, 1)))
	assert.NotEqual(t, dropped(shuffled(all, 1)), dropped(shuffled(all, 2)))
	assert.ElementsMatch(t, dropped(all), dropped(shuffled(all, 2)))
}

func TestMeasureTellsCaughtFromMissed(t *testing.T) {
	testenv.Slow(t)
	all, err := InChapter(testenv.Root(t), 4)
	require.NoError(t, err)
	caughtBy := map[string]string{
		"c.out.Int(int64(c.db.Len()))": "DEL, EXISTS and DBSIZE",
		"before == 0 ||":               "",
	}
	const doesNotCompile = "return n"
	population := slices.DeleteFunc(all, func(s Slip) bool {
		_, chosen := caughtBy[s.Dropped]
		return !chosen && s.Dropped != doesNotCompile
	})
	require.Len(t, population, 3)

	got := map[string]string{}
	var tally Tally
	require.NoError(t, Measure(t.Context(), population, Options{Count: 3, Parallel: 3, OwnChecks: true}, func(r Result) {
		got[r.Dropped] = r.CaughtBy
		tally.Add(r)
	}))
	assert.Equal(t, caughtBy, got)
	tally.Add(Result{Slip: Slip{Printing: true}})
	assert.Equal(t, "Caught 1 of 3 (33%).\nWithout the code that only prints: 1 of 2 (50%).", tally.String())
}

func TestAFailureThatTheSolutionSharesIsNoCatch(t *testing.T) {
	testenv.Slow(t)
	files, err := tree.Step(testenv.Root(t), 3)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, files.Write(dir))
	caughtBy, err := trial{chapter: 4, faulty: dir, solution: dir}.catch(t.Context(), true)
	require.NoError(t, err)
	assert.Empty(t, caughtBy)
}
