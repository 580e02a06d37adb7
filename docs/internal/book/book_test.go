package book

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

func open(t *testing.T, number int) *Lesson {
	l, err := Open(testenv.Root(t), catalog.Chapters[number-1])
	require.NoError(t, err)
	return l
}

// eachLesson runs a test on every chapter.
func eachLesson(t *testing.T, test func(*testing.T, *Lesson)) {
	for _, chapter := range catalog.Chapters {
		t.Run(fmt.Sprint("chapter ", chapter.Number), func(t *testing.T) {
			t.Parallel()
			test(t, open(t, chapter.Number))
		})
	}
}

// The list of changed files is one of the generated blocks, so this also fails
// when a fix reaches one copy of a file and not the next.
func TestGeneratedBlocksAreFresh(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		fresh, err := l.Refresh()
		require.NoError(t, err)
		assert.Equal(t, strings.Split(fresh, "\n"), l.Lines, "run: go run ./docs/course refresh")
		assert.NoError(t, l.Verify())
		assert.Equal(t, fmt.Sprintf("# %d. %s", l.Number, l.Title), l.Lines[0])
	})
}

// A reader who hides our code needs hints, and has other names than ours for what no task named.
func TestBothReadersAreServed(t *testing.T) {
	testenv.Slow(t)
	eachLesson(t, func(t *testing.T, l *Lesson) {
		assert.NoError(t, l.verifyTasks())
		assert.NoError(t, l.VerifyNames())
	})
}

func TestTheREADMEHasTheChaptersTimes(t *testing.T) {
	readme, err := ReadPage(testenv.Root(t), "README.md")
	require.NoError(t, err)
	text := strings.Join(readme.Lines, "\n")
	hours := func(chapters ...string) string {
		minutes := 0
		for _, n := range chapters {
			chapter, err := catalog.Find(n)
			require.NoError(t, err)
			minutes += open(t, chapter.Number).Minutes()
		}
		return fmt.Sprintf("about %d hours", (minutes+30)/60)
	}
	var all []string
	for _, chapter := range catalog.Chapters {
		assert.Regexp(t, fmt.Sprintf(`(?m)^\| %d \| .* \| %s \|$`, chapter.Number, Duration(open(t, chapter.Number).Minutes())), text)
		all = append(all, strconv.Itoa(chapter.Number))
	}
	assert.Contains(t, text, "a complete course,** of "+hours(all[:catalog.Steps]...))
	assert.Contains(t, text, "chapters come to "+hours(all...))
	paths := regexp.MustCompile(`(?m)^\| [^|]+ \| ([\d, ]+) \| [^|]+ \| (about .*) \|$`).FindAllStringSubmatch(text, -1)
	require.Len(t, paths, 3)
	for _, path := range paths {
		assert.Equal(t, hours(strings.Split(path[1], ", ")...), path[2])
	}
}

// xadd is the first code of its file to use package math, and the file starts with ready-made code.
func TestOpenSnippetShowsTheImportsThatFoldedCodeLacks(t *testing.T) {
	l := open(t, 16)
	_, edits, err := l.typeAlong(len(l.Blocks))
	require.NoError(t, err)
	i := slices.IndexFunc(edits, func(e edit) bool { return e.shown.Index("xadd") >= 0 })
	require.Positive(t, i)
	assert.False(t, edits[i].folded)
	assert.Contains(t, edits[i].text(), `"math"`)
}

func TestDriftIsNoticed(t *testing.T) {
	l := open(t, 4)
	fresh, err := l.Refresh()
	require.NoError(t, err)
	pristine := l.after
	for _, drift := range [][3]string{
		{"internal/store/store.go", "return len(s.entries)", "return len(s.entries) + 1"}, // in a snippet
		{"server/socket.go", "listenQueue is", "listenQueue was"},                         // in a file that the lesson leaves alone
	} {
		l.after = maps.Clone(pristine)
		l.after[drift[0]] = strings.Replace(pristine[drift[0]], drift[1], drift[2], 1)
		drifted, err := l.Refresh()
		require.NoError(t, err)
		assert.True(t, fresh != drifted, drift[0])
	}
	l.after["internal/store/store.go"] += "\nfunc untaught() {}\n"
	assert.ErrorContains(t, l.Verify(), "no snippet shows internal/store/store.go untaught")
}

func TestEachCheckpointCompiles(t *testing.T) {
	testenv.Slow(t)
	eachLesson(t, func(t *testing.T, l *Lesson) {
		require.GreaterOrEqual(t, l.Checkpoints(), 2)
		for i, b := range l.Blocks {
			if b.Checkpoint > 0 && (i+1 == len(l.Blocks) || l.Blocks[i+1].Checkpoint != b.Checkpoint) {
				module, err := l.TypeAlong(i + 1)
				require.NoError(t, err)
				result, err := typecheck.Check(module, "")
				require.NoError(t, err)
				for _, fault := range result.Faults {
					t.Errorf("checkpoint %d: %v", b.Checkpoint, fault.Err)
				}
			}
		}
	})
}

// typedFolder returns the reader's directory when they have come to block i.
func typedFolder(t *testing.T, l *Lesson, i int) string {
	module, err := l.TypeAlong(i + 1)
	require.NoError(t, err)
	if b := l.Blocks[i]; b.Kind == "run" && slices.Contains(b.Args, "tests") {
		for path, text := range l.after {
			if tree.IsTest(path) {
				module[path] = text
			}
		}
	}
	if slices.Contains(l.Blocks[i].Args, "exercise") {
		answer, _, err := l.Exercise()
		require.NoError(t, err)
		module, err = patch.Apply(l.after, answer)
		require.NoError(t, err)
	}
	return write(t, module)
}

func TestTranscripts(t *testing.T) {
	testenv.Slow(t)
	eachLesson(t, func(t *testing.T, l *Lesson) { replayPage(t, l.Page, l) })
}

// replayPage replays a page's transcripts. l is nil if the page is no chapter.
func replayPage(t *testing.T, p *Page, l *Lesson) {
	for i, b := range p.Blocks {
		assert.True(t, b.Kind != "log" || (i > 0 && p.Blocks[i-1].Kind == "transcript"), "line %d: a log must follow its transcript", b.From)
		if b.Kind != "run" && b.Kind != "transcript" {
			continue
		}
		t.Run(fmt.Sprint("line ", b.From), func(t *testing.T) {
			if l != nil && strings.Contains(strings.Join(p.Body(b), "\n"), "$ redis-server ") {
				testenv.EachPeer(t, func(t *testing.T, bin string) { replayWithRedis(t, l, i, bin) })
				return
			}
			dir, port, log := setUp(t, l, i, b)
			replay(t, p.exchanges(t, b), dir, port, "")
			if next := p.Blocks[i+1:]; len(next) > 0 && next[0].Kind == "log" {
				logged := assert.Eventually(t, func() bool { return logHas(log(), p.Body(next[0])) }, 5*time.Second, 10*time.Millisecond)
				assert.True(t, logged, "the server printed:\n%.4000s", log())
			}
		})
	}
}

// replayWithRedis replays block i, which starts real Redis, as a reader does who
// has old files lying about, and who then does it all again.
func replayWithRedis(t *testing.T, l *Lesson, i int, bin string) {
	b := l.Blocks[i]
	dir, port, _ := setUp(t, l, i, b)
	for _, leftover := range []string{"dump.rdb", "appendonly.aof"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, leftover), []byte("*no server can load this\r\n"), 0o600))
	}
	for range 2 {
		replay(t, l.exchanges(t, b), dir, port, bin)
	}
}

// setUp returns the directory in which block i runs, and the port and the log of
// its server, if it has one.
func setUp(t *testing.T, l *Lesson, i int, b Block) (dir, port string, log func() string) {
	if b.Kind == "run" {
		return typedFolder(t, l, i), unusedPort(t), func() string { return "" }
	}
	module, flags := serverOf(t, l, i, b)
	port, log = serve(t, build(t, module), flags)
	return t.TempDir(), port, log
}

// serverOf returns the server that the transcript in block i names, and its flags.
func serverOf(t *testing.T, l *Lesson, i int, b Block) (module tree.Tree, flags []string) {
	require.NotEmpty(t, b.Args, "line %d names no server", b.From)
	var err error
	flags = b.Args[1:]
	switch b.Args[0] {
	case "checkpoint":
		module, err = l.TypeAlong(i)
	case "final":
		module, err = tree.Read(filepath.Join(testenv.Root(t), "final"))
	default:
		require.True(t, b.Args[0] == "step" && len(b.Args) > 1, "line %d: want step N, checkpoint or final", b.From)
		n, _ := strconv.Atoi(b.Args[1])
		module, err = tree.Step(testenv.Root(t), n)
		flags = b.Args[2:]
	}
	require.NoError(t, err)
	return module, flags
}

func TestExercises(t *testing.T) {
	testenv.Slow(t)
	eachLesson(t, func(t *testing.T, l *Lesson) {
		solution, tests, err := l.Exercise()
		require.NoError(t, err)
		require.NotEmpty(t, tests)
		run := func(files []patch.File) (string, error) {
			module, err := patch.Apply(l.after, files)
			require.NoError(t, err)
			out, err := tree.Go(write(t, module), "test", "-vet=off", "-run", "TestExercise", "./"+filepath.Dir(tests[0].Path)).CombinedOutput()
			return string(out), err
		}
		out, err := run(slices.Concat(solution, tests))
		assert.NoError(t, err, out)
		assert.NotContains(t, out, "no tests to run")
		_, err = run(tests)
		assert.Error(t, err, "the exercise's test passes without the solution")
	})
}

func TestHintsNameRealSections(t *testing.T) {
	testenv.Slow(t)
	require.NotEmpty(t, check.Sections())
	for _, section := range check.Sections() {
		assert.Contains(t, open(t, section.Chapter).Headings, section.Heading, "chapter %d", section.Chapter)
	}
}

// pages returns the path of every Markdown file.
func pages(t *testing.T) (paths []string) {
	root := testenv.Root(t)
	require.NoError(t, filepath.WalkDir(root, func(path string, entry os.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git") {
			return filepath.SkipDir
		}
		if strings.HasSuffix(path, ".md") {
			paths = append(paths, path[len(root)+1:])
		}
		return err
	}))
	return paths
}

func TestOtherPages(t *testing.T) {
	for _, path := range pages(t) {
		if !slices.ContainsFunc(catalog.Chapters, func(c catalog.Chapter) bool { return c.Text == path }) {
			t.Run(path, func(t *testing.T) {
				p, err := ReadPage(testenv.Root(t), path)
				require.NoError(t, err)
				assert.NoError(t, p.Verify())
				t.Run("transcripts", func(t *testing.T) {
					testenv.Slow(t)
					replayPage(t, p, nil)
				})
			})
		}
	}
}
