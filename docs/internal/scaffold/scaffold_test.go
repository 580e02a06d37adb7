package scaffold

import (
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// Step type-checks what it returns, so this also shows that each scaffold compiles.
func TestEveryScaffoldKeepsItsTestsAndHidesItsSolution(t *testing.T) {
	testenv.Slow(t)
	eachChapter(t, func(t *testing.T, c *chapter) {
		s, err := c.scaffold()
		require.NoError(t, err)
		require.NotEmpty(t, s.Holes)
		for path, text := range c.after {
			if tree.IsTest(path) {
				assert.Equal(t, text, s.Files[path])
			}
		}
		for _, d := range parsed(t, WithoutGates(s.Files)).Code() {
			assert.Equal(t, indexOfHole(s.Holes, d.Key) >= 0, unfinished(d), d.Name)
			if body, _ := d.Body(); d.IsFunc() && !unfinished(d) && !c.given[d.Key] {
				require.False(t, c.isNew(d), "it gives %s away", d.Name)
				old, _ := c.old.Find(d).Body()
				assert.True(t, gosource.SameCode(gosource.Decl{Text: old}, gosource.Decl{Text: body}), "it gives %s away", d.Name)
			}
		}
		assertFormatted(t, s.Files)
	})
}

func TestHelpersAreLeftOutAndTheTableUnfilled(t *testing.T) {
	for n, entries := range map[int]int{4: 0, 6: 13} {
		s, err := Step(testenv.Root(t), n)
		require.NoError(t, err)
		table := parsed(t, s.Files).At(gosource.Key{Path: "internal/command/table.go", Name: "table"})
		assert.Len(t, table.Entries(), entries)
		assert.True(t, unfinished(table))
		if n == 4 {
			assert.Contains(t, s.Files["internal/command/strings.go"], "func setString(")
			assert.NotContains(t, s.Files["internal/command/strings.go"], "replyString")
		}
	}
}

func TestEachKindOfHole(t *testing.T) {
	s, err := Step(testenv.Root(t), 2)
	require.NoError(t, err)
	assert.Subset(t, s.Holes, []Hole{
		{"server/socket.go", "listenTCP", Write}, {"main.go", "parseFlags", Update}, {"server/loop.go", "Server.Serve", Rewrite},
	})
	assert.Contains(t, s.Files["server/socket.go"], "{\n\tpanic(\"TODO(chapter 2): write listenTCP in server/socket.go\")\n}")
	assert.Contains(t, s.Files["main.go"], "update parseFlags in main.go\n\t// The body is still chapter 1's.")
	assert.Contains(t, s.Files["server/loop.go"], "// Chapter 1's body, which no longer compiles:\n\t//\n\t//\tfor {")

	s, err = Step(testenv.Root(t), 6)
	require.NoError(t, err)
	assert.Contains(t, s.Files["internal/command/sets.go"], "\treturn func(*call) error {\n\t\tpanic(\"TODO(chapter 6): write onSet")
}

func TestTestsRunByNameOrOnceTheHolesAreFilled(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	s, err := Step(testenv.Root(t), 2)
	require.NoError(t, err)
	dir := written(t, s.Files)
	vet := tree.Go(dir, "vet", "./internal/poller") // the one package with code for two systems
	vet.Env = append(vet.Env, "GOOS=darwin")
	report, err := vet.CombinedOutput()
	require.NoError(t, err, "%s", report)

	out, err := goTest(dir, "./...")
	require.Error(t, err)
	assert.NotContains(t, out, "--- FAIL", "no test should run against unfinished code")
	for _, hole := range s.Holes {
		task := fmt.Sprintf("TODO(chapter 2): %s %s in %s\n", hole.Kind, hole.Name, hole.File)
		assert.Equal(t, gosource.Compiles(hole.File, s.Files[hole.File]), strings.Contains(out, task), "%sin:\n%s", task, out)
	}

	out, err = goTest(dir, "-run", "Readable", "./internal/poller")
	require.Error(t, err)
	assert.Contains(t, out, "panic: TODO(chapter 2): write New in internal/poller/")

	for path, text := range step(t, 2) {
		if tree.IsCode(path) && gosource.Compiles(path, text) { // the other system's poller stays unwritten
			require.NoError(t, os.WriteFile(filepath.Join(dir, path), []byte(text), 0o644))
		}
	}
	out, err = goTest(dir, "-v", "-run", "NothingIsMissing|Readable", "./...")
	require.NoError(t, err, out)
	assert.Equal(t, 3, strings.Count(out, "--- PASS: TestNothingIsMissing"))
}

func eachChapter(t *testing.T, test func(*testing.T, *chapter)) {
	for n := 1; n <= len(catalog.Chapters); n++ {
		t.Run(fmt.Sprint("chapter ", n), func(t *testing.T) {
			t.Parallel()
			test(t, open(t, n, tree.Module))
		})
	}
}

func open(t *testing.T, n int, module string) *chapter {
	t.Helper()
	c, err := openChapter(testenv.Root(t), n, module)
	require.NoError(t, err)
	return c
}

func step(t *testing.T, n int) tree.Tree {
	t.Helper()
	files, err := tree.Step(testenv.Root(t), n)
	require.NoError(t, err)
	return files
}

func parsed(t *testing.T, files tree.Tree) gosource.Module {
	t.Helper()
	decls, err := gosource.ParseModule(files)
	require.NoError(t, err)
	return decls
}

func written(t *testing.T, files tree.Tree) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, files.Write(dir))
	return dir
}

func assertFormatted(t *testing.T, files tree.Tree) {
	t.Helper()
	for path, text := range files {
		if gosource.IsGo(path) {
			formatted, err := format.Source([]byte(text))
			require.NoError(t, err)
			assert.Equal(t, string(formatted), text, path)
		}
	}
}

func goTest(dir string, args ...string) (string, error) {
	out, err := tree.Go(dir, append([]string{"test", "-vet=off", "-timeout=30s"}, args...)...).CombinedOutput()
	return string(out), err
}
