package scaffold

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

func rename(files tree.Tree, from, to string) {
	files[to] = files[from]
	delete(files, from)
}

func replace(t *testing.T, files tree.Tree, path, old, text string) {
	t.Helper()
	require.Contains(t, files[path], old)
	files[path] = strings.ReplaceAll(files[path], old, text)
}

func names(items []Item) (all []string) {
	for _, item := range items {
		all = append(all, item.File+" "+item.Name)
	}
	return all
}

func TestNextFollowsTheLearnersFilesAndNames(t *testing.T) {
	files := step(t, 5)
	rename(files, "internal/resp/output.go", "internal/resp/reply.go")
	rename(files, "internal/command/table.go", "internal/command/commands.go")
	rename(files, "internal/command/keys.go", "internal/command/generic.go")
	replace(t, files, "internal/command/strings.go", "replyString", "answer")
	replace(t, files, "internal/command/generic.go", "package command\n", "package command\n\nimport \"os\" // mine\n\n// A note.\n\nvar  pid=os.Getpid()\n")
	files["internal/command/sets.go"] = "package command\n\nimport (\n\t// for later\n\t\"fmt\"\n)\n\nfunc  describe() string { return fmt.Sprint(pid) }"

	plan := next(t, 6, files)
	assertKept(t, files, plan.Files)
	assertCompiles(t, plan.Files, "after next")
	assert.Subset(t, names(plan.Stubs), []string{"internal/resp/reply.go Output.Bulks", "internal/command/generic.go typeOf", "internal/command/sets.go sadd"})
	assert.NotContains(t, plan.Files, "internal/resp/output.go")
	assert.True(t, strings.HasPrefix(plan.Files["internal/command/generic.go"], files["internal/command/generic.go"]))
	assert.Contains(t, plan.Files["internal/command/sets.go"], "import (\n\t// for later\n")
}

func TestNextCompletesTheExamplesOfAReaderWhoTypedAlong(t *testing.T) {
	c := open(t, 3, tree.Module)
	files := codeOf(c.after)
	files["go.mod"], files["go.sum"] = "module myredis\n\ngo 1.26.0\n\nrequire golang.org/x/sys v0.50.0", ""
	second := c.now.At(gosource.Key{Path: "internal/resp/example_test.go", Name: "ExampleParser"})
	typed, err := gosource.Assemble(c.after[second.Path], tree.Module, []gosource.Decl{second.Decl}, nil)
	require.NoError(t, err)
	files["internal/resp/try_test.go"] = typed

	plan := next(t, 4, files)
	assertCompiles(t, plan.Files, "after next")
	assert.Contains(t, plan.Files["internal/resp/try_test.go"], second.Text+"\n\nfunc ExampleOutput()")
	assert.NotContains(t, plan.Files, second.Path)
	assert.Contains(t, plan.Files["go.mod"], "v0.50.0\n\nrequire github.com/stretchr/testify ")
	assert.Empty(t, plan.Kept)
	assertFormatted(t, plan.Files)
}

func TestNextKeepsEditedTestsAndWhatTheyUse(t *testing.T) {
	files := step(t, 1)
	replace(t, files, "server/blocking_test.go", "(t *testing.T) {\n", "(t *testing.T) {\n\t// I see why now.\n")
	files["server/echo_test.go"] += "\n// Try this with UDP some day.\n"

	plan := next(t, 2, files)
	assertCompiles(t, plan.Files, "after next")
	for _, path := range []string{"server/blocking_test.go", "server/start_test.go"} {
		assert.True(t, strings.HasPrefix(plan.Files[path], files[path]), path)
	}
	assert.Contains(t, plan.Files["server/echo_test.go"], "UDP some day")
	assert.Subset(t, names(plan.Kept), []string{"server/blocking_test.go TestSecondClientWaitsForTheFirstToLeave", "server/start_test.go start"})

	plan = next(t, 2, step(t, 1))
	assert.NotContains(t, plan.Files, "server/blocking_test.go")
	assert.Contains(t, names(plan.Removed), "server/blocking_test.go TestSecondClientWaitsForTheFirstToLeave")
}

func TestNextKeepsWhatIsWrittenOfTheChapter(t *testing.T) {
	files := step(t, 5)
	files["internal/command/mine.go"] = "package command\n\nfunc typeOf(request *call) error { return nil }\n"
	plan := next(t, 6, files)
	assertKept(t, files, plan.Files)
	assert.Equal(t, []string{"internal/command/mine.go typeOf"}, names(plan.Kept))
	assert.False(t, slices.ContainsFunc(plan.Stubs, func(stub Item) bool { return stub.Name == "typeOf" }))
}

func TestHeldTestsFailTheirPackageUntilTheyAreBroughtIn(t *testing.T) {
	testenv.Slow(t)
	c := open(t, 5, tree.Module)
	plan := next(t, 5, c.before)
	require.NotEmpty(t, plan.Unmet)
	out, err := goTest(written(t, paste(t, plan.Files, c.before, codeOf(c.after))), "-run", "Nothing", "./server")
	require.Error(t, err)
	assert.Contains(t, out, "run course next 5 again")
}

func TestNextKeepsAnExerciseUntilItsTestBreaks(t *testing.T) {
	c := open(t, 4, tree.Module)
	_, err := c.solveExercise()
	require.NoError(t, err)
	const test = "internal/command/exercise_test.go"
	assert.Equal(t, c.after[test], next(t, 5, c.after).Files[test])

	replace(t, c.after, test, "func TestExerciseRename(t *testing.T) {", "func TestExerciseRename(t *testing.T) {\n\tunknown()")
	plan := next(t, 5, c.after)
	assert.Equal(t, c.after[test], plan.Files[test], "an edited test stays even if it is broken")
	assert.Contains(t, names(plan.Kept), test+" TestExerciseRename")
}

func TestNextRefuses(t *testing.T) {
	with := func(path, text string) tree.Tree {
		files := step(t, 5)
		files[path] = text
		return files
	}
	for want, files := range map[string]tree.Tree{
		"sadd in internal/command/x.go: yours is func(int), the chapter's is": with("internal/command/x.go", "package command\nfunc sadd(n int) {}"),
		"Value in internal/store/x.go: yours is a constant or variable":       with("internal/store/x.go", "package store\nvar Value = 1"),
		"spop in internal/command/x_test.go":                                  with("internal/command/x_test.go", "package command\nfunc spop(*call) error { return nil }"),
		"does not build:\n  x.go:2:":                                          with("x.go", "package main\nvar n int = missing"),
		"does not build:\n  y.go:2:":                                          with("y.go", "package main\nfunc ("),
		"has not finished chapter 5":                                          step(t, 4),
		"has reached chapter 7":                                               step(t, 7),
		"has no go.mod":                                                       {"main.go": "package main"},
		"\n  New (internal/set/set.go)":                                       {},
	} {
		before := maps.Clone(files)
		_, err := Next(testenv.Root(t), 6, files, "")
		assert.ErrorContains(t, err, want)
		assert.True(t, maps.Equal(before, files))
	}
}
