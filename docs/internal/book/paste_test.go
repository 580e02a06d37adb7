package book

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/testenv"
)

func TestPastingAnExerciseEqualsPatchingIt(t *testing.T) {
	for _, chapter := range catalog.Chapters {
		l, err := Open(testenv.Root(t), chapter)
		require.NoError(t, err)
		solution, _, err := l.Exercise()
		require.NoError(t, err)
		solved, err := patch.Apply(l.after, solution)
		require.NoError(t, err)
		pastes, err := l.exercisePastes()
		require.NoError(t, err)
		require.Len(t, pastes, len(solution))
		for _, p := range pastes {
			if p.Kind == TableEntries {
				assert.Equal(t, entries(solved[p.Path]), entries(l.after[p.Path]+p.Code), chapter.Text)
				continue
			}
			want, err := gosource.Parse(p.Path, solved[p.Path])
			require.NoError(t, err)
			assert.ElementsMatch(t, want, pasteInto(t, l.after[p.Path], p), "%s: %s", chapter.Text, p.Path)
		}
	}
}

func pasteInto(t *testing.T, text string, p Paste) gosource.File {
	file, err := gosource.Parse(p.Path, text)
	require.NoError(t, err)
	var e edit
	if e.shown, err = gosource.Parse(p.Path, p.Code); err != nil { // it has no head
		e.shown, err = gosource.Parse(p.Path, "package p\n\n"+p.Code)
		require.NoError(t, err)
		e.shown = e.shown[1:]
	}
	return e.pasteDecls(file)
}

func TestEachDiffHasItsOwnPaste(t *testing.T) {
	for _, chapter := range catalog.Chapters {
		l, err := Open(testenv.Root(t), chapter)
		require.NoError(t, err)
		pastes, err := l.Pastes()
		require.NoError(t, err)
		assert.NotEmpty(t, pastes)
		for fence, p := range pastes {
			for i := fence + 1; l.Lines[i] != "```"; i++ {
				if added, found := strings.CutPrefix(l.Lines[i], "+"); found && p.Kind != TableEntries {
					assert.Contains(t, p.Code, added, "%s:%d", chapter.Text, i+1)
				}
			}
		}
	}
}
