package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

func TestStatusOfAMissingFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	assert.Contains(t, printed(t, runStatus, dir), "course next 1 "+dir)
	assert.NoDirExists(t, dir)
}

func TestStatusHintAndDiffAtTheFirstTask(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	printed(t, runStart, "5", dir)
	status := printed(t, runStatus, dir)
	assert.Regexp(t, `(?s)^Chapter 5 .*\n> to do +Checkpoint 1: .*\*\*Task.*Still to write: New, .*\$ go test`, status)
	assert.NotContains(t, status, "does not build")

	assert.Regexp(t, `(?s)the idea\n\n  \S.* 5\.1 --step 2\n$`, printed(t, runHint, dir))
	assert.Regexp(t, `(?s)Checkpoint 2: .*an outline\n\n  \S.* 5\.2 --step 3\n$`, printed(t, runHint, dir, "2", "--step", "2"))
	code := printed(t, runHint, dir, "5.1", "--step", "3")
	assert.Contains(t, code, "func New() *Set")
	assert.Equal(t, 1, strings.Count(code, "\nfunc "))
	assert.ErrorContains(t, runHint(io.Discard, []string{dir, "99"}), `no checkpoint "99"`)

	checkpoint := printedDiff(t, false, "5", dir)
	assert.Regexp(t, `(?s)Checkpoint 1: .*Set\.Sample.* --all\n$`, checkpoint)
	assert.NotContains(t, checkpoint, "Store.Expire")
	one := printedDiff(t, false, "5", dir, "Sample")
	assert.Contains(t, one, "+++ ours: Set.Sample")
	assert.Equal(t, 1, strings.Count(one, "+++ ours"))
	assert.ErrorContains(t, diffPrinter{}.run([]string{"5", dir, "nothing"}), `declares "nothing"`)

	require.NoError(t, os.WriteFile(filepath.Join(dir, "oops.go"), []byte("package main\n\nfunc oops() {\n"), 0o644))
	assert.Regexp(t, `(?s)> to do +Checkpoint 1: .*does not build.*oops\.go:\d`, printed(t, runStatus, dir))
}

func TestStatusAtTheEndOfAChapter(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	require.NoError(t, solutionCommand.run([]string{"1", dir}))
	assert.Regexp(t, `(?s)No task is left.*course check 1 .*course next 2 `, printed(t, runStatus, dir))
	assert.Contains(t, printed(t, runHint, dir), "course check 1 ")
}

func TestStatusAndHintRefuseBadArguments(t *testing.T) {
	for _, args := range [][]string{nil, {""}, {"a", "b", "c"}, {"a", "--step", "4"}, {"a", "--step", "0"}} {
		assert.ErrorIs(t, runStatus(io.Discard, args), errUsage, "%q", args)
		assert.ErrorIs(t, runHint(io.Discard, args), errUsage, "%q", args)
	}
	assert.ErrorContains(t, runHint(io.Discard, []string{"a", "19.1"}), "not a chapter")
}
