package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

func printed(t *testing.T, run func(io.Writer, []string) error, args ...string) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, run(&out, args))
	return out.String()
}

func solved(t *testing.T, chapter string) string {
	t.Helper()
	dir := t.TempDir()
	printed(t, runSolution, chapter, dir)
	return dir
}

func TestNextStartsFromNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "myredis")
	assert.Regexp(t, `Stubs for you to write:\n(  .*\n)*  server/server.go: Listen, `, printed(t, runNext, "1", dir))
	assert.FileExists(t, filepath.Join(dir, "go.mod"))
	assert.Contains(t, printed(t, runNext, "1", dir), "Nothing changed")
}

func TestNextQuotesTheStepThatHeldTestsWaitFor(t *testing.T) {
	out := printed(t, runNext, "2", solved(t, "1"))
	assert.Regexp(t, `(?s)Your Server.Serve is func\(\) error, and has to be func\(context.Context\) error.\n  Chapter 2, checkpoint .*Held back until then: .*course next 2 `, out)
}

func TestAClashLeavesTheFolderAsItWas(t *testing.T) {
	dir := solved(t, "5")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "internal/set/mine.go"), []byte("package set\n\nvar Union = 1\n"), 0o644))
	before, err := folder.Read(dir)
	require.NoError(t, err)
	assert.ErrorContains(t, runNext(io.Discard, []string{"6", dir}), "Union in internal/set/mine.go")
	after, err := folder.Read(dir)
	require.NoError(t, err)
	assert.Equal(t, before, after)
}

func TestTheCoursesOwnCodeIsNoLearnersFolder(t *testing.T) {
	own, err := parseTarget([]string{"4", filepath.Join(testenv.Root(t), "step03-resp")})
	require.NoError(t, err)
	_, err = own.read()
	assert.ErrorContains(t, err, "a part of the course")
}

func TestSolutionNeverOverwrites(t *testing.T) {
	assert.ErrorContains(t, runSolution(io.Discard, []string{"2", solved(t, "1")}), "not empty")
}

func TestTheExercisesCommandFailsWithoutAnAnswer(t *testing.T) {
	testenv.Slow(t)
	dir := solved(t, "4")
	_, commands, _ := strings.Cut(printed(t, runExercise, "4", dir), "\n\n")
	shell := exec.Command("sh", "-c", commands)
	shell.Env = tree.Env()
	out, err := shell.CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(out), "--- FAIL: TestExerciseRename")
}

func TestDiffComparesDeclarationsWhereverTheyStand(t *testing.T) {
	solution, err := tree.Step(testenv.Root(t), 4)
	require.NoError(t, err)
	files := gosource.Renamed(solution, "example.org/kv")
	keys, err := gosource.Parse("", files["internal/command/keys.go"])
	require.NoError(t, err)
	slices.Reverse(keys[1:])
	delete(files, "internal/command/keys.go")
	files["internal/command/mine.go"] = keys.String()
	compare := func() string {
		dir := t.TempDir()
		require.NoError(t, files.Write(dir))
		return printedDiff(t, false, "4", dir, "--all")
	}
	assert.Contains(t, compare(), "no differences")

	files["internal/command/mine.go"] = strings.NewReplacer("func del(", "func remove(", "c.db.Len()", "0").Replace(keys.String())
	out := compare()
	assert.Regexp(t, `only ours +internal/command/keys.go +del\ndiffers +internal/command/mine.go +dbsize\nonly yours +internal/command/mine.go +remove\n`, out)
	assert.Contains(t, out, "-\tc.out.Int(int64(0))\n+\tc.out.Int(int64(c.db.Len()))\n")
	assert.ErrorContains(t, diffPrinter{}.run([]string{"4", t.TempDir()}), "no go.mod")
}
