package check

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/testenv"
)

func chaosOn(t *testing.T, plan chaos.Plan, opts Options) (string, error) {
	var out strings.Builder
	opts.Out, opts.Patience = &out, calm
	err := Chaos(t.Context(), plan, opts)
	return out.String(), err
}

func TestTheLastSolutionWithstandsChaos(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := chaosOn(t, chaos.Plan{Seed: 1, Rounds: 7}, Options{Dir: written(t, solution(t, 18))})
	require.NoError(t, err, out)
	assert.Regexp(t, `(?s)chapters 4 to 18.* power-cut.* promotion.*withstood 7 of 7 rounds`, out)
}

func TestAStepWithstandsChaos(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := chaosOn(t, chaos.Plan{Seed: 1, Rounds: 3}, Options{Dir: step(t, 4)})
	require.NoError(t, err, out)
	assert.Contains(t, out, "chapters 4\n")
}

func TestAFailureIsShrunkAndNamesItsCause(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	files := solution(t, 14)
	files["internal/aof/aof.go"] = strings.Replace(files["internal/aof/aof.go"], "l.policy == Always", "false", 1)
	out, err := chaosOn(t, chaos.Plan{Seed: 1, Rounds: 7, Fault: chaos.PowerCut}, Options{Dir: written(t, files)})
	failure := asFailure(err)
	require.NotNil(t, failure, out)
	assert.Regexp(t, `^[A-Z.]+ .* was acknowledged; after a power cut, `, failure.Problem)
	assert.Contains(t, failure.Hint.Causes, repliesBeforeSync.Causes[0], out)
	assert.Less(t, len(failure.Round.Events), 10, out)
}

func TestChaosSaysWhatItCannotTest(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	dir := written(t, solution(t, 14))
	out, err := chaosOn(t, chaos.Plan{Seed: 1, Rounds: 1}, Options{Dir: dir, Command: "(test -f program || GOWORK=off go build -o program) && exec ./program"})
	require.NoError(t, err, out)
	assert.Contains(t, out, "Power cuts and a failing disk were not tested")
	assert.NotContains(t, out, "power-cut")
}

func TestACheckRunsTheEarlierChaptersThatTheServerHas(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const table = "internal/command/table.go"
	files := solution(t, 8)
	files[table] = strings.Replace(files[table], `"hello":`, "//", 1)
	out, failure := runFor(t, 8, Options{Dir: written(t, files), Patience: calm})
	require.NotNil(t, failure, out)
	assert.Contains(t, failure.sent, "HELLO", out)
}

func TestSignsOfAChapter(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	require.NoError(t, runWith(t.Context(), Options{Dir: written(t, solution(t, 13)), Patience: calm, Out: t.Output()}, func(r *runner) error {
		for chapter := range signs {
			assert.Equal(t, chapter <= 13, r.hasStarted(chapter), "chapter %d", chapter)
		}
		return nil
	}))
}
