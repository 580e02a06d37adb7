package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/sweep"
)

func TestParseBench(t *testing.T) {
	req, err := parseBench(strings.Fields("--keys 7 mine --rounds 2 --only get --markdown --chart a.svg"))
	require.NoError(t, err)
	assert.Equal(t, "mine", req.opts.Dir)
	assert.Equal(t, []int{7, 2}, []int{req.opts.Keys, req.opts.Rounds})
	assert.Regexp(t, req.opts.Only, "GET, pipeline 1")
	assert.True(t, req.markdown)
	assert.Equal(t, "a.svg", req.chart)

	req, err = parseBench(strings.Fields("--sweep --peer a --server built --peer b"))
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b"}, req.opts.Peers)
	assert.Equal(t, "built", req.opts.Server)
	assert.Equal(t, sweep.Rounds, req.opts.Rounds)

	for _, args := range []string{
		"a b", "--keys 0", "--keys 1000000000", "--rounds 0", "--only (", "--chart main.go", "--threads 2",
		"--sweep --keys 5", "--sweep --chart a.svg", "mine --server built", "--peer",
	} {
		_, err := parseBench(strings.Fields(args))
		assert.Error(t, err, args)
	}
}
