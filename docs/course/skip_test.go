package main

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/disguise"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// These chapters only add code, so they leave nothing to do, whatever the learner's names.
func TestSkipLeavesNoEditWhereAChapterOnlyAdds(t *testing.T) {
	testenv.Slow(t)
	files, err := disguise.Solution(testenv.Root(t), 10)
	require.NoError(t, err)
	dir := filepath.Join(t.TempDir(), "mine")
	require.NoError(t, files.Write(dir))
	require.NoError(t, runNext(io.Discard, []string{"11", dir}), "its stubs and bare structs must give way")

	var out strings.Builder
	require.NoError(t, runSkip(&out, []string{"11-12", dir}))
	assert.Contains(t, out.String(), "our code for chapter 12")
	assert.Contains(t, out.String(), "No edit is left")
	tested, err := tree.Go(dir, "test", "./internal/bloom", "./internal/countmin").CombinedOutput()
	assert.NoError(t, err, "%s", tested)
}

func TestSkipRefusesABadRange(t *testing.T) {
	for _, chapters := range []string{"12-9", "9-", "9-19", "x"} {
		assert.Error(t, runSkip(io.Discard, []string{chapters, t.TempDir()}), chapters)
	}
}
