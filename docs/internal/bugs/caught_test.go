package bugs_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// A mutant that hangs costs the checker's whole patience, so that is brief at
// first. A busy machine can then fail a check that is innocent. So a run that
// fails in the wrong place is repeated calmly. One that passes never is.
const brief, calm = 2 * time.Second, 10 * time.Second

// eachChapter runs f for all chapters at once. Choose one with
// -run '/chapter_9$', and one mutation with -run '/chapter_9$/name'.
func eachChapter(t *testing.T, f func(*testing.T, catalog.Chapter)) {
	var runs sync.WaitGroup
	for _, chapter := range catalog.Chapters {
		runs.Go(func() {
			t.Run(fmt.Sprint("chapter ", chapter.Number), func(t *testing.T) { f(t, chapter) })
		})
	}
	runs.Wait()
}

func TestEverySymptomHasAMutation(t *testing.T) {
	eachChapter(t, func(t *testing.T, chapter catalog.Chapter) {
		rows := symptoms(readText(t, filepath.Join(root(t), chapter.Text)))
		require.NotEmpty(t, rows, "%s has no symptom table", chapter.Text)
		var covered []string
		for _, m := range mutationsOf(t, chapter.Number) {
			covered = append(covered, m.rows...)
			for _, row := range m.rows {
				assert.True(t, slices.Contains(rows, row), "%s names a row that the table lacks: %s", m.name, row)
			}
		}
		for _, row := range rows {
			assert.True(t, slices.Contains(covered, row), "this row has no mutation: %s", row)
		}
	})
}

func TestEachMistakeIsCaughtWithTheRightHint(t *testing.T) {
	testenv.Slow(t)
	// A run mostly waits, so more go at once than t.Parallel allows on two cores.
	slots := make(chan struct{}, 4)
	eachChapter(t, func(t *testing.T, chapter catalog.Chapter) {
		var runs sync.WaitGroup
		for _, m := range mutationsOf(t, chapter.Number) {
			slots <- struct{}{}
			runs.Go(func() {
				defer func() { <-slots }()
				t.Run(m.name, m.verify)
			})
		}
		runs.Wait()
	})
}

func (m mutation) verify(t *testing.T) {
	if m.unseen != "" {
		assert.NotEmpty(t, m.rows, "Unseen needs a Row")
		assert.Empty(t, m.diff, "Unseen takes no diff")
		return
	}
	require.NotEmpty(t, m.diff, "it needs a diff, or Unseen")
	require.NotEmpty(t, m.hint, "it needs a Hint")

	dir := m.write(t)
	failure := m.run(t, dir, brief)
	if !m.expects(failure.Check) || !slices.ContainsFunc(failure.Hint.Causes, m.isCause) {
		failure = m.run(t, dir, calm)
	}
	require.True(t, m.expects(failure.Check), "%q failed, not %q: %s", failure.Check.Name, m.checks, failure.Problem)
	if failure.Round != nil && len(failure.Round.Events) > 5 {
		return // the causes follow from the steps, and a busy machine may not shrink those in time
	}
	assert.True(t, slices.ContainsFunc(failure.Hint.Causes, m.isCause), "no cause says %q and links to %v", m.hint, m.section)
}

// isCause reports whether c is the mistake that m makes.
func (m mutation) isCause(c check.Cause) bool {
	return c.Section == m.section && strings.Contains(c.Mistake, m.hint)
}

// expects reports whether c may be the first check that fails.
func (m mutation) expects(c check.Check) bool {
	if len(m.checks) == 0 {
		return c.Name == ""
	}
	return slices.Contains(m.checks, c.Name)
}

// write returns a directory that holds the chapter's solution, mutated.
func (m mutation) write(t *testing.T) string {
	solution, err := tree.Step(root(t), m.chapter)
	require.NoError(t, err)
	mutant, err := patch.Apply(solution, m.diff)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, mutant.Write(dir))
	return dir
}

// run makes only the checks of one chapter, and requires that one of them fail.
func (m mutation) run(t *testing.T, dir string, patience time.Duration) *check.Failure {
	var out strings.Builder
	opts := check.Options{Dir: dir, OwnChecks: true, NoCauses: m.planted, Patience: patience, Out: &out}
	err := check.Run(t.Context(), m.checkChapter(t), opts)
	for retries := 0; err == nil && m.retry != "" && retries < 20; retries++ {
		err = check.Run(t.Context(), m.checkChapter(t), opts)
	}
	t.Log("\n" + out.String())
	require.Error(t, err, "the checker missed the mistake")
	failure, ok := errors.AsType[*check.Failure](err)
	require.True(t, ok, err)
	if m.planted {
		printed := strings.Join(strings.Fields(out.String()), " ")
		assert.Contains(t, printed, "FAIL")
		assert.NotContains(t, printed, "line of yours")
		for _, cause := range failure.Hint.Causes {
			assert.NotContains(t, printed, cause.Mistake, "the report gives the bug away")
		}
	}
	return failure
}

// checkChapter returns the chapter that adds m's check: its own, or an earlier one.
func (m mutation) checkChapter(t *testing.T) int {
	if len(m.checks) == 0 {
		return m.chapter
	}
	for n := m.chapter; n >= 1; n-- {
		if slices.ContainsFunc(check.Introduced(n), m.expects) {
			return n
		}
	}
	require.FailNow(t, "no such check", "Check: %q", m.checks)
	return 0
}

// This is quick, so it finds a patch that a change to a solution has left behind
// without a run of the checker.
func TestEachPatchApplies(t *testing.T) {
	eachChapter(t, func(t *testing.T, chapter catalog.Chapter) {
		solution, err := tree.Step(root(t), chapter.Number)
		require.NoError(t, err)
		for _, m := range mutationsOf(t, chapter.Number) {
			_, err := patch.Apply(solution, m.diff)
			assert.NoError(t, err, m.name)
		}
	})
}
