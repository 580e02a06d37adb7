package scaffold

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

func next(t *testing.T, n int, files tree.Tree) Plan {
	t.Helper()
	plan, err := Next(testenv.Root(t), n, files, "")
	require.NoError(t, err)
	return plan
}

// paste does what a reader does with snippets, which take the course's own code
// from the module "from" to the module "to".
func paste(t *testing.T, files, from, to tree.Tree) tree.Tree {
	t.Helper()
	files = maps.Clone(files)
	module := gosource.ModulePath(files["go.mod"])
	mine, old, now := parsed(t, files), parsed(t, from), parsed(t, to)
	remove, add, imports := map[string][]gosource.Decl{}, map[string][]gosource.Decl{}, map[string][]gosource.Import{}
	for _, d := range old.Code() {
		if have := mine.Find(d); have != nil && now.Find(d) == nil {
			remove[have.Path] = append(remove[have.Path], have.Decl)
		}
	}
	for _, d := range now.Native() {
		path, have := d.Path, mine.Find(d)
		if was := old.Find(d); have != nil && (have.Text == d.Text || (was != nil && was.Text == d.Text)) {
			continue
		}
		if have != nil {
			path = have.Path
			remove[path] = append(remove[path], have.Decl)
		}
		if files[path] == "" {
			head, err := gosource.Assemble(to[d.Path], module, nil, nil)
			require.NoError(t, err)
			files[path] = head
		}
		add[path] = append(add[path], d.Decl)
		imports[path] = append(imports[path], gosource.Imports(to[d.Path])...)
	}
	for path := range files {
		if remove[path] == nil && add[path] == nil {
			continue
		}
		var err error
		files[path], err = gosource.Edit(files[path], module, remove[path], add[path], imports[path])
		require.NoError(t, err)
	}
	return files
}

func codeOf(files tree.Tree) tree.Tree {
	files = maps.Clone(files)
	maps.DeleteFunc(files, func(path, _ string) bool { return tree.IsTest(path) })
	return files
}

func faultsIn(t *testing.T, files tree.Tree) (faults []string) {
	t.Helper()
	result, err := typecheck.Check(files, "")
	require.NoError(t, err)
	for _, fault := range result.Faults {
		faults = append(faults, fault.Err.Error())
	}
	return faults
}

func assertCompiles(t *testing.T, files tree.Tree, when string) {
	t.Helper()
	assert.Empty(t, faultsIn(t, files), when)
}

// assertKept fails if a declaration of the learner's code is not still there, to the letter.
func assertKept(t *testing.T, before, after tree.Tree) {
	t.Helper()
	for _, d := range parsed(t, WithoutGates(before)).Code() {
		assert.True(t, strings.Contains(after[d.Path], d.Text), "%s in %s", d.Name, d.Path)
	}
}

func TestOneFolderGoesThroughTheWholeCourse(t *testing.T) {
	testenv.Slow(t)
	const module = "example.org/ada/kv"
	finished := map[int]tree.Tree{0: {"go.mod": "module " + module + "\n\ngo 1.25.0\n"}}
	for n := 1; n <= len(catalog.Chapters); n++ {
		t.Run(fmt.Sprint("chapter ", n), func(t *testing.T) {
			c := open(t, n, module)
			files, carried := finished[n-1]
			if !carried { // the chapter before failed, or was not run
				files = c.before
			}
			plan := next(t, n, files)
			assertKept(t, files, plan.Files)
			assert.NotEmpty(t, plan.Stubs)
			assert.Empty(t, plan.Kept)
			assertStillWorks(t, plan.Files, n-1)
			assert.True(t, maps.Equal(plan.Files, next(t, n, plan.Files).Files), "a second run changed something")

			done := next(t, n, paste(t, plan.Files, c.before, codeOf(c.after)))
			assert.Empty(t, slices.Concat(done.Stubs, done.Kept))
			assert.Empty(t, explained(done))
			for _, d := range diff.Declarations(parsed(t, done.Files), c.now) {
				t.Errorf("%s in %s is not the solution's", d.Where().Name, d.Where().Path)
			}
			finished[n] = done.Files
		})
	}
}

// assertStillWorks type-checks a module, and runs a chapter's check on it. A stub can do harm
// only if old code calls it, whatever the chapter, so the checks of a few chapters are enough.
func assertStillWorks(t *testing.T, files tree.Tree, chapter int) {
	t.Helper()
	assertCompiles(t, files, "after next")
	if slices.Contains([]int{1, 2, 3, 4, 6, 7, 12, 14, 17}, chapter) {
		var report strings.Builder
		err := check.Run(t.Context(), chapter, check.Options{Dir: written(t, files), OwnChecks: true, Out: &report, Patience: 15 * time.Second})
		assert.NoError(t, err, report.String())
	}
}

func TestAReaderCanTypeAlongAmongTheStubs(t *testing.T) {
	testenv.Slow(t)
	eachChapter(t, func(t *testing.T, c *chapter) {
		plan := next(t, c.number, c.before)
		assertCheckpointsCompile(t, c, plan.Files)
		assertCheckpointsFindTheirTests(t, c, plan.Files)
	})
}

// assertCheckpointsCompile follows a reader who never runs next a second time.
func assertCheckpointsCompile(t *testing.T, c *chapter, files tree.Tree) {
	typed, blocks := c.before, c.lesson.Blocks
	for i, b := range blocks {
		runs := b.Kind == "run" || slices.Contains(b.Args, "checkpoint")
		if !runs && i+1 < len(blocks) && blocks[i+1].Checkpoint == b.Checkpoint {
			continue
		}
		stop, err := c.lesson.TypeAlong(i + 1)
		require.NoError(t, err)
		if !maps.Equal(typed, stop) {
			files, typed = paste(t, files, typed, stop), stop
			assertCompiles(t, files, fmt.Sprint("checkpoint ", b.Checkpoint))
		}
	}
	assert.Empty(t, diff.Declarations(parsed(t, codeOf(WithoutGates(files))), c.now.Code()))
}

var goTestLine = regexp.MustCompile(`(?m)^\$ go test .*-run[ =]'?([^ ']+)'? .*?(\.\S*)`)

// assertCheckpointsFindTheirTests follows a reader who runs next again where the
// text says so. A test that is still held back would make "go test -run" run nothing.
func assertCheckpointsFindTheirTests(t *testing.T, c *chapter, files tree.Tree) {
	typed := c.before
	read := slices.IndexFunc(c.lesson.Lines, func(line string) bool { return strings.Contains(line, "# Checkpoint 1") })
	for i, b := range c.lesson.Blocks {
		if b.Kind != "run" || !slices.Contains(b.Args, "tests") {
			continue
		}
		stop, err := c.lesson.TypeAlong(i)
		require.NoError(t, err)
		files, typed = paste(t, files, typed, stop), stop
		if strings.Contains(strings.Join(c.lesson.Lines[read:b.To], " "), fmt.Sprint("next ", c.number)) {
			files = next(t, c.number, files).Files
		}
		read = b.To
		have := parsed(t, files)
		for _, m := range goTestLine.FindAllStringSubmatch(strings.Join(c.lesson.Body(b), "\n"), -1) {
			chosen := regexp.MustCompile(m[1])
			for _, d := range c.now.Tests().Native() {
				if d.Scope.Dir == path.Clean(m[2]) && chosen.MatchString(d.Name) && have.Find(d) == nil {
					t.Errorf("line %d runs %s, which is held back: say to run next %d again", b.From, d.Name, c.number)
				}
			}
		}
	}
}

func TestEveryExerciseInstallsItsTestAlone(t *testing.T) {
	testenv.Slow(t)
	eachChapter(t, func(t *testing.T, c *chapter) {
		files := codeOf(c.after)
		e, err := AddExercise(c.root, c.number, files, "")
		require.NoError(t, err)
		assert.True(t, maps.Equal(files, codeOf(e.Files)), "it changed more than tests")
		again, err := AddExercise(c.root, c.number, e.Files, "")
		require.NoError(t, err)
		assert.True(t, maps.Equal(e.Files, again.Files), "a second run changed something")

		_, err = c.solveExercise()
		require.NoError(t, err)
		maps.Copy(e.Files, codeOf(c.after))
		assertCompiles(t, e.Files, "with the answer")
	})
}
