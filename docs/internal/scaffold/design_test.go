package scaffold

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/disguise"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

func disguised(t *testing.T, n int) tree.Tree {
	t.Helper()
	files, err := disguise.Solution(testenv.Root(t), n)
	require.NoError(t, err)
	return files
}

func explained(plan Plan) string {
	var lines []string
	for _, r := range plan.Unmet {
		lines = append(lines, r.Explanation()...)
	}
	return strings.Join(lines, "\n")
}

// The learner has our names only where a task gave them, and files of other names.
func TestNoChapterIsADeadEndForAnotherDesign(t *testing.T) {
	testenv.Slow(t)
	eachChapter(t, func(t *testing.T, c *chapter) {
		t.Run("start", func(t *testing.T) { assertCanStart(t, c) })
		t.Run("finish", func(t *testing.T) { assertCanFinish(t, c) })
	})
}

func assertCanStart(t *testing.T, c *chapter) {
	files := disguised(t, c.number-1)
	plan := next(t, c.number, files)
	assertKept(t, files, plan.Files)
	assertCompiles(t, plan.Files, "after next")
	assert.Empty(t, plan.Kept)
	for _, r := range plan.Unmet {
		assert.Equal(t, c.number, r.Chapter, "no task of this chapter mends this: %s", r.Explanation())
	}
	for _, item := range slices.Concat(plan.Stubs, plan.Given) {
		assert.Empty(t, item.Note, item.Name)
	}
}

// assertCanFinish takes the tests and the ready-made code away, so that next brings ours.
func assertCanFinish(t *testing.T, c *chapter) {
	finished := codeOf(disguised(t, c.number))
	files := maps.Clone(finished)
	for _, d := range parsed(t, finished) {
		if ours := c.now.Find(d); ours != nil && c.given[ours.Key] {
			var err error
			files[d.Path], err = gosource.Edit(files[d.Path], tree.Module, []gosource.Decl{d.Decl}, nil, nil)
			require.NoError(t, err)
		}
	}
	plan := next(t, c.number, files)
	assert.Empty(t, explained(plan))
	assert.Empty(t, plan.Stubs)
	assertCompiles(t, plan.Files, "finished")
	have := parsed(t, plan.Files)
	assert.Zero(t, len(c.now.Tests().Native().Where(func(d *gosource.Located) bool { return have.Find(d) == nil })), "tests are missing")
	assertExerciseCompiles(t, c, plan.Files)
}

// assertExerciseCompiles allows an exercise's test to lack only names that its task gives.
func assertExerciseCompiles(t *testing.T, c *chapter, files tree.Tree) {
	e, err := AddExercise(c.root, c.number, files, "")
	require.NoError(t, err)
	ours, err := AddExercise(c.root, c.number, c.after, "")
	require.NoError(t, err)
	assert.Len(t, faultsIn(t, e.Files), len(faultsIn(t, ours.Files)), "the exercise's test needs our private names")
}

func TestNextHandsOutNothingOfOurDesign(t *testing.T) {
	testenv.Slow(t)
	plan := next(t, 5, disguised(t, 4))
	assert.Contains(t, plan.Files["internal/set/set.go"], "type Set struct {\n\t// Add the fields that you need.\n}")
}

func TestNextSaysWhichStepIsUnmetInTermsOfTheLearnersCode(t *testing.T) {
	files := step(t, 5)
	for path := range files {
		files[path] = strings.ReplaceAll(files[path], ".Has(", ".Contains(")
	}
	files = codeOf(files)
	replace(t, files, "internal/set/set.go", ") Has(", ") Contains(")
	assert.Regexp(t, "(?m)^Your Set has no method Has.\nChapter 5, checkpoint .*, step .*`Set.Has\\(", explained(next(t, 6, files)))

	files["internal/set/mine.go"] = "package set\n\nfunc (s *Set) Has(member []byte) bool { return false }\n"
	assert.Contains(t, explained(next(t, 6, files)), "Your Set.Has is func([]byte) bool, and has to be func(string) bool.")
}

func TestNextAddsWhatTheLearnersCodeCallsAlready(t *testing.T) {
	files := step(t, 5)
	files["internal/resp/mine.go"] = "package resp\n\nvar mine = (*Output).Bulks\n"
	assertCompiles(t, next(t, 6, files).Files, "after next")
}
