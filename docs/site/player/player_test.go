package player

import (
	"encoding/json"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// embedded returns the frames in a fragment, as a browser would find them.
func embedded(t *testing.T, page string) (frames []Frame) {
	t.Helper()
	_, data, _ := strings.Cut(page, `<script type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	require.NoError(t, json.Unmarshal([]byte(data), &frames))
	return frames
}

func TestPlayersShowEveryTracedLineAndNoOther(t *testing.T) {
	for _, chapter := range []int{2, 3, 5, 18} {
		var shown []string
		for _, frame := range embedded(t, HTML(chapter, "../")) {
			assert.NotEmpty(t, frame.Caption)
			shown = append(shown, frame.Lines...)
		}
		trace, err := traces.ReadFile(TraceFile(chapter))
		require.NoError(t, err)
		assert.Equal(t, string(trace), strings.Join(shown, "\n")+"\n")
		assert.NotContains(t, HTML(chapter, ""), ":null", "the script expects arrays")
	}
}

func TestOtherChaptersHaveNoPlayer(t *testing.T) {
	for _, chapter := range []int{0, 1, 4, 6, 15} {
		assert.Empty(t, HTML(chapter, ""))
	}
}

func TestFragmentLinksOnlyToAssets(t *testing.T) {
	links := regexp.MustCompile(`(?:href|src)="([^"]*)"`).FindAllStringSubmatch(HTML(2, "../../"), -1)
	require.Len(t, links, 2)
	for _, link := range links {
		_, err := fs.Stat(Assets, strings.TrimPrefix(link[1], "../../player/"))
		assert.NoError(t, err)
	}
}

func TestTracedBytesStayText(t *testing.T) {
	frames := replay(t, 2, accept8, `fd 8: read 16 bytes "</script><!--<b>"`)
	page := fragment(2, frames, "")
	assert.NotContains(t, page, "<!--")
	assert.Equal(t, frames, embedded(t, page))
}
