package bugs_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/bugs"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/tree"
)

func TestEveryChapterHasAPlantedBug(t *testing.T) {
	all, err := bugs.All()
	require.NoError(t, err)
	eachChapter(t, func(t *testing.T, chapter catalog.Chapter) {
		planted := slices.ContainsFunc(all, func(b bugs.Bug) bool { return b.Step == chapter.Number })
		assert.True(t, planted, "no file in patches/ has Step: %d", chapter.Number)
	})
}

func TestAPlantedBugComesWithItsSymptomAndNoTests(t *testing.T) {
	bug, err := bugs.Find("holes")
	require.NoError(t, err)
	files, err := bug.Plant(root(t))
	require.NoError(t, err)
	assert.Contains(t, files["README.md"], bug.Symptom)
	assert.Contains(t, files["README.md"], "check 2 ")
	assert.Contains(t, files["server/client.go"], "consume(c.out, len(c.out))")
	for _, path := range files.Paths() {
		assert.False(t, tree.IsTest(path), path)
	}
}

func TestAPlantedBugIsRecognizedAndKeepsItsSecret(t *testing.T) {
	assert.False(t, bugs.IsPlanted(root(t)))
	eachChapter(t, func(t *testing.T, chapter catalog.Chapter) {
		for _, m := range mutationsOf(t, chapter.Number) {
			if !m.planted {
				continue
			}
			bug, err := bugs.Find(m.name)
			require.NoError(t, err)
			files, err := bug.Plant(root(t))
			require.NoError(t, err)
			dir, readme := t.TempDir(), files["README.md"]
			require.NoError(t, tree.Tree{"README.md": readme}.Write(dir))
			assert.True(t, bugs.IsPlanted(dir), m.name)
			assert.NotContains(t, readme, ".go", "%s names a file", m.name)
			assert.NotContains(t, readme, m.section.Heading, m.name)
		}
	})
}

func root(t *testing.T) string {
	dir, err := catalog.Root()
	require.NoError(t, err)
	return dir
}
