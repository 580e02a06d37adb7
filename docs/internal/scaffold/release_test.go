package scaffold

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/gosource"
)

func TestNextUpdatesAnEarlierReleasesTestsUnlessTheyAreEdited(t *testing.T) {
	const path = "server/start_test.go"
	old, err := os.ReadFile("testdata/released_start_test.txt")
	require.NoError(t, err)
	files := step(t, 1)
	today := parsed(t, files).At(gosource.Key{Path: path, Name: "start"})
	require.NotContains(t, string(old), today.Text)

	files[path] = string(old)
	plan := next(t, 1, gosource.Renamed(files, "example.org/ada/kv"))
	assert.Contains(t, plan.Files[path], today.Text)
	assert.NotContains(t, names(plan.Kept), path+" start")

	replace(t, files, path, "t.Helper()", "t.Helper() // what does this do?")
	plan = next(t, 1, files)
	assert.Contains(t, plan.Files[path], "what does this do?")
	assert.Contains(t, names(plan.Kept), path+" start")
}

func TestNextNamesTheEarlierTaskThatAsksForAMissingCommand(t *testing.T) {
	files := step(t, 4)
	replace(t, files, "internal/command/table.go", `"dbsize"`, `"count"`)
	assert.Regexp(t, "does not mention the command DBSIZE.\nChapter 4, checkpoint .*`DBSIZE", explained(next(t, 5, files)))
}

func TestNextSaysThatNoTaskAsksForAnEarlierReleasesStub(t *testing.T) {
	files := step(t, 1)
	files["server/old.go"] = "package server\n\nfunc gone() {\n\tpanic(\"TODO(chapter 1): write gone in server/old.go\")\n}\n"
	stubs := next(t, 1, files).Stubs
	require.Len(t, stubs, 1)
	assert.Contains(t, stubs[0].Note, "no task asks for it")
}
