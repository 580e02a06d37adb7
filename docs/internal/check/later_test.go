package check

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// eachLaterChapter runs a test on every chapter after the steps.
func eachLaterChapter(t *testing.T, test func(t *testing.T, chapter int)) {
	testenv.Slow(t)
	t.Parallel()
	for _, chapter := range catalog.Chapters[catalog.Steps:] {
		t.Run(fmt.Sprint("chapter ", chapter.Number), func(t *testing.T) {
			t.Parallel()
			test(t, chapter.Number)
		})
	}
}

func solution(t *testing.T, chapter int) tree.Tree {
	files, err := tree.Step(testenv.Root(t), chapter)
	require.NoError(t, err)
	return files
}

func written(t *testing.T, files tree.Tree) string {
	dir := t.TempDir()
	require.NoError(t, files.Write(dir))
	return dir
}

// runChapters runs the checks that chapters first to last introduce, and returns the
// report. It plays only the last chapter's random rounds, which have the earlier commands too.
func runChapters(t *testing.T, dir string, first, last int) (string, error) {
	var out strings.Builder
	err := runWith(t.Context(), Options{Dir: dir, Patience: calm, Out: &out}, func(r *runner) error {
		for n := first; n <= last; n++ {
			checks := slices.DeleteFunc(Introduced(n), func(c Check) bool { return n < last && c.Name == propertyChecks[n].Name })
			if err := r.runAll(checks); err != nil {
				return err
			}
		}
		return nil
	})
	return out.String(), err
}

func TestEachSolutionPassesItsCheckAndAllEarlierOnes(t *testing.T) {
	eachLaterChapter(t, func(t *testing.T, chapter int) {
		out, err := runChapters(t, written(t, solution(t, chapter)), firstRESP, chapter)
		require.NoError(t, err, out)
		assert.NotContains(t, out, "skip ")
	})
}

func TestTheSolutionBeforeFails(t *testing.T) {
	eachLaterChapter(t, func(t *testing.T, chapter int) {
		opts := Options{Dir: written(t, solution(t, chapter-1)), OwnChecks: true, Patience: calm, Out: io.Discard}
		failure := asFailure(Run(t.Context(), chapter, opts))
		require.NotNil(t, failure)
		assert.True(t, failure.Hint.chapter() == chapter || failure.Hint.Causes[0] == notInTable.Causes[0], failure.Hint)
	})
}

func TestFinalPassesLaterChapters(t *testing.T) {
	eachLaterChapter(t, func(t *testing.T, chapter int) {
		out, err := runChapters(t, module(t, "final"), chapter, chapter)
		require.NoError(t, err, out)
	})
}

// A learner may add just one later chapter to step 6.
func TestAChapterNeedsNoCommandOfThoseThatCanBeSkipped(t *testing.T) {
	const table = "internal/command/table.go"
	entry := regexp.MustCompile(`(?m)^\t"[^"]+":`)
	eachLaterChapter(t, func(t *testing.T, chapter int) {
		files := solution(t, chapter)
		for n := catalog.Steps + 1; n < chapter; n++ {
			if slices.Contains(chaptersOf(chapter), n) || n == 14 { // the server keeps its log, which needs those commands
				continue
			}
			for _, name := range entry.FindAllString(solution(t, n)[table], -1) {
				if !strings.Contains(solution(t, n-1)[table], name) {
					files[table] = strings.Replace(files[table], name, "\t//", 1)
				}
			}
		}
		out, err := runChapters(t, written(t, files), chapter, chapter)
		require.NoError(t, err, out)
	})
}
