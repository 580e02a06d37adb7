package history

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLongestMarkIsOneLineForRedis(t *testing.T) {
	var ancestors []Point
	for i := range uint32(100) {
		p := Fingerprint("appendonly.aof", i)
		p.Step = 1<<48 - 1
		ancestors = append(ancestors, p)
	}
	mark := Start(ancestors...)
	assert.Equal(t, ancestors[:maxAncestors], mark.Ancestors)
	assert.Less(t, len("#HISTORY "+mark.String()+"\r\n"), 1024)
}

func FuzzParse(f *testing.F) {
	f.Add(Start(Fingerprint("appendonly.aof", 7), Point{"run", 3}).Next().String())
	f.Add("a:1  b:\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		mark, err := Parse(text)
		if err != nil {
			return
		}
		again, err := Parse(mark.String())
		require.NoError(t, err)
		require.Equal(t, mark, again)
		require.NotContains(t, mark.String(), "\n")
	})
}
