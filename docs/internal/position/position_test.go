package position

import (
	"context"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/disguise"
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

var funcOpening = regexp.MustCompile(`(?m)^func .*\) .*?\{(\n| return )`)

// redesigned returns a module that does the same, but has none of our functions' bodies.
func redesigned(files tree.Tree) tree.Tree {
	files = maps.Clone(files)
	for path, text := range files {
		if tree.IsCode(path) {
			files[path] = funcOpening.ReplaceAllStringFunc(text, func(line string) string {
				brace := strings.LastIndex(line, "{") + 1
				return line[:brace] + " _ = 0;" + line[brace:]
			})
		}
	}
	return files
}

func TestFollowsAReaderThroughEveryTask(t *testing.T) {
	testenv.Slow(t)
	for _, c := range course(t) {
		t.Run(strconv.Itoa(c.Number), func(t *testing.T) {
			t.Parallel()
			for done := 1; done <= len(c.tasks); done++ {
				want := fmt.Sprintf("%d.end", c.Number)
				if done < len(c.tasks) {
					want = fmt.Sprintf("%d.%s", c.Number, c.tasks[done].Label)
				}
				files := typed(t, c, done)
				p := course(t).Locate(files)
				assert.Equal(t, want, place(p), states(p))

				// With a design of their own, a task may be Unknown, but no state may be false.
				p = c.Locate(redesigned(files))
				for i, task := range p.Progress {
					saysDone := task.State == Written || task.State == Behind
					assert.True(t, task.State == Unknown || saysDone == (i < done), "redesigned %s: %s", want, states(p))
				}
			}
		})
	}
}

func TestOtherNamesAndFilesDoNotCount(t *testing.T) {
	chapters := course(t)[3:4]
	if os.Getenv("CI") != "" {
		chapters = course(t)
	}
	for _, c := range chapters {
		files, err := disguise.Solution(testenv.Root(t), c.Number)
		require.NoError(t, err)
		p := course(t).Locate(files)
		assert.Equal(t, c.Number, p.Number)
		for _, task := range p.Remaining() {
			assert.Equal(t, Unknown, task.State, "chapter %d: %s", c.Number, states(p))
		}
	}
}

// Chapter 3 has a task that names nothing new: to answer every request of a pipeline.
func TestTryRunsTheCommandsOfATask(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "nc")
	t.Parallel()
	c := course(t)[2]
	i := slices.IndexFunc(c.tasks, func(t *Task) bool { return strings.Contains(t.Heading, "every request") })
	require.Positive(t, i)
	for done, want := range map[int]State{i: Failing, i + 1: Written} {
		p := c.Locate(redesigned(typed(t, c, done)))
		require.Equal(t, Unknown, p.Progress[i].State)
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		p.Try(ended)
		require.Equal(t, Unknown, p.Progress[i].State)
		assert.True(t, p.TimedOut)
		p.Try(t.Context())
		assert.Equal(t, want, p.Progress[i].State)
		assert.False(t, p.TimedOut)
	}
}

// A table that never shrinks passes the transcript of checkpoint 6, "The cursor is a hash".
func TestTryIsNotMisledByATranscript(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-cli")
	t.Parallel()
	c := course(t)[7]
	files := redesigned(typed(t, c, slices.IndexFunc(c.tasks, func(t *Task) bool { return t.Label == "5" })))
	_, after := c.Modules()
	const tests = "internal/hashtable/scan_test.go"
	files[tests] = after[tests]
	p := c.Locate(files)
	p.Try(t.Context())
	assert.Equal(t, "8.5", place(p), states(p))
}

func TestAFailureBeforeACutTrialIsDoubtful(t *testing.T) {
	c := course(t)[7]
	p := c.Locate(tree.Tree{})
	p.Progress[0].State, p.Progress[1].State, p.Progress[2].State = Failing, Unknown, Failing
	cut := make([]bool, len(c.tasks))
	cut[1] = true
	p.allowForCut(cut)
	assert.Equal(t, Unknown, p.Progress[0].State)
	assert.Equal(t, Failing, p.Progress[2].State)
	assert.True(t, p.TimedOut)
}

func TestNothingIsLeftInAnEarlierChapter(t *testing.T) {
	_, files := course(t)[len(course(t))-1].Modules()
	for _, c := range course(t)[catalog.Steps : len(course(t))-1] {
		assert.Equal(t, fmt.Sprintf("%d.end", c.Number), place(course(t).LocateIn(c.Number, redesigned(files))))
	}
}

func TestAMissingConstantIsLacking(t *testing.T) {
	c := course(t)[1]
	i := slices.IndexFunc(c.tasks, func(t *Task) bool { return strings.Contains(t.Text, "`maxOutput`") })
	require.Positive(t, i)
	task := c.Locate(redesigned(typed(t, c, i))).Progress[i]
	assert.Equal(t, Lacking, task.State)
	assert.Equal(t, []string{"maxOutput"}, task.Names)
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
	t.Parallel()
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
