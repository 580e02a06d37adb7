package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/diff"
)

func printedDiff(t *testing.T, colour bool, args ...string) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, diffPrinter{&out, colour}.run(args))
	return out.String()
}

func TestDiffShowsTheLessonAlone(t *testing.T) {
	out := printedDiff(t, false, "3")
	assert.Regexp(t, `(?s)^Chapter 3: .*\nnew +internal/resp/parser.go +\+\d+ +-0\n.*--tests.*\n--- /dev/null\n`, out)
	assert.Contains(t, out, "--- a/server/process.go\n+++ b/server/process.go\n@@ ")
	for _, noise := range []string{"example.com", "server/accept.go", "_test.go", "\x1b"} {
		assert.NotContains(t, out, noise)
	}
}

func TestDiffShowsTestsWhenAsked(t *testing.T) {
	out := printedDiff(t, false, "--tests", "3")
	assert.Contains(t, out, "--- a/server/echo_test.go\n+++ /dev/null\n")
	assert.Equal(t, out, printedDiff(t, false, "3", "--tests"))
}

func TestDiffMarksAMissingLineBreak(t *testing.T) {
	var out strings.Builder
	diffPrinter{out: &out}.file(diff.File{Path: "f", Status: diff.Changed, Hunks: diff.Lines("x", "x\n")})
	assert.Equal(t, "\n--- a/f\n+++ b/f\n@@ -1,1 +1,1 @@\n-x\n\\ No newline at end of file\n+x\n", out.String())
}

func TestDiffColoursOnlyATerminal(t *testing.T) {
	assert.Contains(t, printedDiff(t, true, "1"), "\x1b[32m+package main\x1b[0m\n")
	t.Setenv("NO_COLOR", "")
	t.Setenv("TERM", "xterm")
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	defer w.Close()
	assert.False(t, wantsColour(w))
}

func TestDiffRefusesBadArguments(t *testing.T) {
	for _, args := range [][]string{nil, {"--tests"}, {"1", "a", "b", "c"}, {"1", "a", "b", "--all"}, {"1", "--all"}, {"1", "a", "--al"}, {"1", "--test"}} {
		assert.ErrorIs(t, diffPrinter{}.run(args), errUsage, "%q", args)
	}
	assert.ErrorContains(t, diffPrinter{}.run([]string{"x"}), "not a chapter")
}
