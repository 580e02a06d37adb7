package lab

import (
	"net"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

func assertAllMeasured(t *testing.T, r Result, series int) {
	t.Helper()
	for _, panel := range r.chart {
		require.Len(t, panel.Series, series)
		for _, s := range panel.Series {
			require.Len(t, s.Points, len(r.table)-1)
			for _, p := range s.Points {
				assert.Positive(t, p.Y, "%s: %s", panel.Title, s.Name)
			}
		}
	}
	assert.Contains(t, r.method, "Hardware: ")
}

func TestConnections(t *testing.T) {
	testenv.Slow(t)
	c := connectionsLab{clients: []int{1, dialBatch + 1}, rounds: 2, runTime: time.Millisecond}
	assertAllMeasured(t, conduct(t, c.run, 2, 5), 2)
}

var tinyPipeline = pipelineLab{depths: []int{1, 8}, keys: 8, clients: 2, rounds: 2, runTime: time.Millisecond, peers: []string{"redis-server"}}

func TestPipeline(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-server")
	assertAllMeasured(t, conduct(t, tinyPipeline.run, 2, 5), 2)
}

func TestPipelineGoesOnWithoutRedis(t *testing.T) {
	testenv.Slow(t)
	p := tinyPipeline
	p.peers = []string{filepath.Join(t.TempDir(), "redis-server")}
	r := conduct(t, p.run, 2, 2)
	assertAllMeasured(t, r, 1)
	assert.Contains(t, r.method, "Redigo runs alone")
}

func TestAWrongReplyIsNotCounted(t *testing.T) {
	client, server := net.Pipe()
	defer client.Close()
	go func() {
		defer server.Close()
		if _, err := server.Read(make([]byte, 16)); err == nil {
			_, _ = server.Write([]byte("$-1\r\n")) // the client reports what it missed
		}
	}()
	_, err := crowd{client}.rate(time.Millisecond, func() []byte { return []byte("GET k\r\n") }, []byte("$3\r\nada\r\n"))
	assert.ErrorContains(t, err, `replied "$-1\r\n"`)
}

// The link is so slow that a write which is not waited for has no chance.
func TestReplication(t *testing.T) {
	testenv.Slow(t)
	l := replicationLab{delays: []time.Duration{100 * time.Millisecond}, clients: 2, rounds: 1, runTime: 500 * time.Millisecond}
	r := conduct(t, l.run, 1, 5)
	assert.NotEqual(t, "0", r.table[1][1], "lost without WAIT")
	assert.Equal(t, "0", r.table[1][3], "lost with WAIT")
}
