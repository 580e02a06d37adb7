package position

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

var openOnce = sync.OnceValues(func() (Course, error) {
	root, err := catalog.Root()
	if err != nil {
		return nil, err
	}
	return Open(root)
})

func course(t *testing.T) Course {
	c, err := openOnce()
	require.NoError(t, err)
	return c
}

// place names a position as "7.2b", or as "7.end".
func place(p Position) string {
	if left := p.Remaining(); left != nil {
		return fmt.Sprintf("%d.%s", p.Number, left[0].Label)
	}
	return fmt.Sprintf("%d.end", p.Number)
}

// typed returns the code of a reader who has pasted the first n tasks of a chapter.
func typed(t *testing.T, c *Chapter, n int) tree.Tree {
	files, err := c.before(n)
	require.NoError(t, err)
	return files
}

func TestFollowsAReaderWhoTypesAlong(t *testing.T) {
	for _, c := range course(t) {
		for i := range c.tasks {
			want := fmt.Sprintf("%d.end", c.Number)
			if i+1 < len(c.tasks) {
				want = fmt.Sprintf("%d.%s", c.Number, c.tasks[i+1].Label)
			}
			p := course(t).Locate(typed(t, c, i+1))
			if assert.Equal(t, want, place(p), "%s", states(c.Locate(typed(t, c, i+1)))) && i+1 < len(c.tasks) {
				assert.NotEqual(t, Unknown, p.Remaining()[0].State, want)
			}
		}
	}
}

func TestAnEmptyFolderHasNotBegun(t *testing.T) {
	p := course(t).Locate(tree.Tree{})
	assert.False(t, p.Begun)
	assert.Equal(t, 1, p.Number)
}

func TestASyntaxErrorHidesNothing(t *testing.T) {
	c := course(t)[8]
	files := typed(t, c, 3)
	want := place(course(t).Locate(files))
	for path, text := range files {
		files[path] = strings.Replace(text, "\nfunc ", "\nfunc unclosed() { if (\n\nfunc ", 1)
	}
	assert.Equal(t, want, place(course(t).Locate(files)))
}

func TestStartAndNextLeadToTheFirstTask(t *testing.T) {
	testenv.Slow(t)
	root := testenv.Root(t)
	for _, c := range course(t) {
		want := fmt.Sprintf("%d.%s", c.Number, c.tasks[0].Label)
		started, err := scaffold.Step(root, c.Number)
		require.NoError(t, err)
		assert.Equal(t, want, place(course(t).Locate(started.Files)), "start")
		before, _ := c.Modules()
		plan, err := scaffold.Next(root, c.Number, before, "")
		require.NoError(t, err)
		assert.Equal(t, want, place(course(t).Locate(plan.Files)), "next")
	}
}

// states describes a position, for the message of a failure.
func states(p Position) (text string) {
	for _, t := range p.Progress {
		text += fmt.Sprintf("%s: %d %v; ", t.Label, t.State, t.Names)
	}
	return text
}
