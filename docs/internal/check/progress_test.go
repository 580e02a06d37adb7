package check

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

func progressOf(t *testing.T, chapter int) (string, error) {
	var out strings.Builder
	err := RunAll(t.Context(), Options{Dir: written(t, solution(t, chapter)), Patience: calm, Out: &out})
	return out.String(), err
}

func TestProgressOfAServerHalfWay(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := progressOf(t, 4)
	require.NotNil(t, asFailure(err), out)
	for _, line := range []string{
		` 1 .* ok +by chapter 3`, ` 2 .* ok +by chapter 3`, ` 4 .* ok +\d+ of \d+ checks`, ` 5 .* not started`, `18 .* not started`,
		`Next: chapter 5`,
	} {
		assert.Regexp(t, "(?m)^"+line, out)
	}
	assert.NotContains(t, out, "FAIL")
}

func TestProgressOfAFailingServer(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	files := solution(t, 4)
	for path, text := range files {
		files[path] = strings.ReplaceAll(text, `"PONG"`, `"PANG"`)
	}
	var out strings.Builder
	require.NotNil(t, asFailure(RunAll(t.Context(), Options{Dir: written(t, files), Patience: calm, Out: &out})))
	assert.Regexp(t, `(?ms)^ 2 [^\n]* past .*^ 3 [^\n]* FAIL.*^ 4 [^\n]* needs chapter 3.*^ 5 [^\n]* not started.*^Next: chapter 3.*^Reread`, out.String())
}

func TestProgressOfAnEchoServer(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := progressOf(t, 2)
	require.NotNil(t, asFailure(err), out)
	assert.Regexp(t, `(?ms)^ 2 [^\n]* ok .*^ 3 [^\n]* not started.*^Next: chapter 3`, out)
}

func TestProgressOfAFinishedServer(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := progressOf(t, 18)
	require.NoError(t, err, out)
	assert.Equal(t, 18, strings.Count(out, " ok "), out)
}
