package check

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/testenv"
)

func TestOnlyTheAnswerPassesAProject(t *testing.T) {
	t.Parallel()
	for _, project := range catalog.Projects {
		t.Run(project.Name, func(t *testing.T) {
			answer, err := patch.Answer(testenv.Root(t), project)
			require.NoError(t, err)
			testenv.Slow(t)
			t.Parallel()
			var out strings.Builder
			err = RunProject(t.Context(), project, Options{Dir: written(t, answer), Patience: calm, Out: &out})
			require.NoError(t, err, out.String())
			t.Log(out.String())

			err = RunProject(t.Context(), project, Options{Dir: written(t, solution(t, 18)), Patience: calm, Out: t.Output()})
			require.NotNil(t, asFailure(err))
			assert.Equal(t, projectChecks[project.Name][0].Name, asFailure(err).Check.Name)
		})
	}
}
