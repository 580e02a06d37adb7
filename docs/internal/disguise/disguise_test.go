package disguise

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

func TestTheLastSolutionCompilesWithOnlyTheTasksNames(t *testing.T) {
	testenv.Slow(t)
	root, last := testenv.Root(t), len(catalog.Chapters)
	files, err := Solution(root, last)
	require.NoError(t, err)
	checked, err := typecheck.Check(files, "")
	require.NoError(t, err)
	for _, fault := range checked.Faults {
		assert.True(t, tree.IsTest(fault.Path), "%v", fault.Err)
	}
	assert.Contains(t, files, "my_main.go")
	assert.NotContains(t, files, "main.go")

	vocabulary, err := book.VocabularyOf(root, last)
	require.NoError(t, err)
	decls, err := gosource.ParseModule(files)
	require.NoError(t, err)
	renamed := 0
	for _, d := range decls.Code() {
		shared, ours := vocabulary[book.Identifier{Dir: d.Scope.Dir, Name: d.Name}]
		assert.False(t, ours && !shared && d.Name != "main" && d.Name != "init" && d.Name != "_", "%s has kept its name", d.Name)
		if d.Name[0] == 'm' && !ours {
			renamed++
		}
	}
	assert.Greater(t, renamed, 50)
}
