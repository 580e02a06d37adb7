package skip

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/disguise"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

func solution(t *testing.T, n int) tree.Tree {
	files, err := tree.Step(testenv.Root(t), n)
	require.NoError(t, err)
	return files
}

func codeOf(t *testing.T, files tree.Tree) gosource.Module {
	decls, err := gosource.ParseModule(files)
	require.NoError(t, err)
	return decls.Code()
}

// eachChapter runs a test on the chapters after the steps.
func eachChapter(t *testing.T, test func(t *testing.T, n int)) {
	testenv.Slow(t)
	for _, chapter := range catalog.Chapters[catalog.Steps:] {
		t.Run(fmt.Sprint("chapter ", chapter.Number), func(t *testing.T) {
			t.Parallel()
			test(t, chapter.Number)
		})
	}
}

func TestAReaderWhoTypesAlongGetsTheSolution(t *testing.T) {
	eachChapter(t, func(t *testing.T, n int) {
		plan, err := scaffold.Next(testenv.Root(t), n, solution(t, n-1), "") // as the command does
		require.NoError(t, err)
		result, err := Chapter(testenv.Root(t), n, scaffold.WithoutGates(plan.Files), "")
		require.NoError(t, err)
		assert.Empty(t, result.Edits)
		got, want := codeOf(t, result.Files), codeOf(t, solution(t, n))
		require.Len(t, got, len(want))
		for _, d := range want {
			assert.True(t, got.Find(d) != nil && gosource.Equivalent(got.Find(d).Decl, d.Decl), d.Name)
		}
	})
}

func TestAnotherDesignKeepsEveryLine(t *testing.T) {
	eachChapter(t, func(t *testing.T, n int) {
		files, err := disguise.Solution(testenv.Root(t), n-1)
		require.NoError(t, err)
		result, err := Chapter(testenv.Root(t), n, files, "")
		require.NoError(t, err)
		t.Logf("%d edits", len(result.Edits))

		got, ours := codeOf(t, result.Files), codeOf(t, solution(t, n-1))
		for _, mine := range codeOf(t, files) {
			if d := ours.Find(mine); d != nil && sameText(d, mine) {
				continue
			}
			require.NotNil(t, got.Find(mine), mine.Name)
			kept := strings.Fields(got.Find(mine).Text)
			for word := range strings.FieldsSeq(mine.Text) {
				i := slices.Index(kept, word)
				require.GreaterOrEqual(t, i, 0, "%s has lost %s", mine.Name, word)
				kept = kept[i+1:]
			}
		}
		again, err := Chapter(testenv.Root(t), n, result.Files, "")
		require.NoError(t, err)
		assert.Equal(t, result.Files, again.Files)
	})
}

func TestAnEditIsListedUntilItIsMade(t *testing.T) {
	const path = "server/loop.go"
	files := solution(t, 14)
	mine := strings.Replace(files[path], "	defer s.close()\n", "	defer s.close() // my own remark\n", 1)
	require.NotEqual(t, files[path], mine)
	files[path] = mine
	result, err := Chapter(testenv.Root(t), 15, files, "")
	require.NoError(t, err)
	assert.Contains(t, result.Files[path], "my own remark")
	require.Len(t, result.Edits, 1)
	assert.Equal(t, "Server.Serve", result.Edits[0].Name)

	result.Files[path] = strings.Replace(solution(t, 15)[path], "	defer s.close()\n", "	defer s.close() // my own remark\n	_ = s\n", 1)
	result, err = Chapter(testenv.Root(t), 15, result.Files, "")
	require.NoError(t, err)
	assert.Empty(t, result.Edits)
}

func TestAnEditLeavesOutTheEntriesThatWereAdded(t *testing.T) {
	const path = "internal/command/table.go"
	files := solution(t, 14)
	files[path] = strings.Replace(files[path], `	"echo":`, `	"mine": {2, echo, readOnly},`+"\n"+`	"echo":`, 1)
	result, err := Chapter(testenv.Root(t), 15, files, "")
	require.NoError(t, err)
	assert.Contains(t, result.Files[path], `"lpush"`)
	require.Len(t, result.Edits, 1)
	shown := fmt.Sprint(result.Edits[0].Hunks)
	assert.Contains(t, shown, "subscriberOK")
	assert.NotContains(t, shown, `"lpush"`)
}
