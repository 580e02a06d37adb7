package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/disk"
	"example.com/redigo/docs/site/player"
)

func TestParseChaos(t *testing.T) {
	req, err := parseChaos(strings.Fields("--seed 0 dir --rounds 3 --fault power-cut --html out.html"))
	require.NoError(t, err)
	assert.Equal(t, chaosRequest{chaos.Plan{Rounds: 3, Fault: chaos.PowerCut}, "out.html", check.Options{Dir: "dir"}}, req)

	req, err = parseChaos([]string{"--cmd", " ./server "})
	require.NoError(t, err)
	assert.Equal(t, check.Options{Command: "./server"}, req.opts)
	assert.Positive(t, req.plan.Rounds)
	assert.Empty(t, req.html)
}

func TestParseChaosRefusesMisuse(t *testing.T) {
	for args, want := range map[string]string{
		"":                   "say which server",
		"a b":                "say which server",
		"--cmd=":             "say which server",
		"a --rounds 0":       "--rounds must be",
		"a --rounds 10001":   "--rounds must be",
		"a --seed -1":        "-seed",
		"a --fault flood":    `no fault "flood"`,
		"a --fault catch-up": `no fault "catch-up"`,
		"a --html":           "needs an argument",
		"a --html=":          "name a file",
		"a --addr x":         "not defined",
	} {
		_, err := parseChaos(strings.Fields(args))
		assert.ErrorContains(t, err, want, args)
	}
}

func TestTheHelpNamesEveryFault(t *testing.T) {
	for _, fault := range chaos.Faults {
		assert.Contains(t, chaosCommand.help, string(fault))
	}
}

const hostileReply = "</script><!--<img src=x>"

// lostWrite is a round of two commands that are sent together, and a restart that fails.
func lostWrite() *check.Failure {
	wanted := chaos.State{"k": {"tea"}}
	return &check.Failure{
		Problem: "k is missing",
		Hint:    check.Hint{Causes: []check.Cause{{Mistake: "No sync.", Section: check.Section{Chapter: 14, Heading: "Sync"}}, {Mistake: "Other."}}},
		Round: &chaos.Failure{
			Property: chaos.Survives, Key: "k", Wanted: wanted, Seen: chaos.State{"j": {"milk"}},
			Script: chaos.Script{Seed: 7, Setup: chaos.Setup{Fsync: "always", Replicated: true}},
			Events: []chaos.Event{
				{Step: chaos.Step{Client: "B", Args: []string{"ECHO", "a b"}, Delivery: chaos.Together}, Reply: hostileReply},
				{
					Step: chaos.Step{Client: "A", Args: []string{"SADD", "k", "tea"}}, Reply: "1",
					Expected: wanted, Files: []disk.File{{Name: "log", Size: 30, Durable: 10, Named: true}}, Held: 31,
				},
				{Step: chaos.Step{Fault: chaos.Kill}},
			},
		},
	}
}

func TestThePagePlaysEachStepAndThenTheVerdict(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.html")
	var out strings.Builder
	require.NoError(t, writePage(&out, path, lostWrite()))
	assert.Contains(t, out.String(), path)
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(page), "--appendfsync always")
	assert.NotContains(t, string(page), "<img")

	_, data, _ := strings.Cut(string(page), `<script type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	var frames []player.Frame
	require.NoError(t, json.Unmarshal([]byte(data), &frames))
	require.Len(t, frames, 4)
	state := &player.ChaosState{
		After: 2, Keys: player.Keys{"k": {"tea"}}, Files: []player.File{{Name: "log", Size: 30, Durable: 10, Named: true}}, Held: new(31),
	}
	assert.Equal(t, "Client B sends ECHO together with the next command.", frames[0].Caption)
	assert.Equal(t, &player.ChaosView{Client: "B", Command: `ECHO "a b"`, Reply: hostileReply}, frames[0].Chaos)
	assert.Equal(t, &player.ChaosView{Client: "A", Command: "SADD k tea", Reply: "1", State: state}, frames[1].Chaos)
	assert.Equal(t, &player.ChaosView{Fault: "kill -9, and a restart", State: state}, frames[2].Chaos)
	assert.Equal(t, &player.VerdictView{
		Problem: "k is missing", Key: "k", Wanted: state.Keys, Seen: player.Keys{"j": {"milk"}},
		Causes: []player.Cause{
			{Mistake: "No sync.", Heading: "Sync", Path: check.Section{Chapter: 14, Heading: "Sync"}.Link()}, {Mistake: "Other."},
		},
	}, frames[3].Verdict)
}

func TestARunWithoutFailingStepsLeavesNoPage(t *testing.T) {
	for result, want := range map[error]string{
		nil:                                     "nothing failed",
		context.Canceled:                        "no failing steps",
		&check.Failure{}:                        "no failing steps",
		&check.Failure{Round: &chaos.Failure{}}: "no failing steps",
	} {
		path := filepath.Join(t.TempDir(), "page.html")
		require.NoError(t, clearPage(path))
		assert.NoFileExists(t, path)
		require.NoError(t, os.WriteFile(path, []byte(failurePage(lostWrite())), 0o644))
		require.NoError(t, clearPage(path))
		var out strings.Builder
		require.NoError(t, writePage(&out, path, result))
		assert.Contains(t, out.String(), want)
		assert.NoFileExists(t, path)
	}
}

func TestAPageThatCannotBeWrittenIsReportedBeforeTheRun(t *testing.T) {
	dir := t.TempDir()
	mine, link := filepath.Join(dir, "main.go"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(mine, []byte("package main"), 0o644))
	require.NoError(t, os.Symlink(mine, link))
	for _, path := range []string{dir, mine, link, filepath.Join(dir, "missing", "page.html")} {
		err := runChaos([]string{filepath.Join(dir, "no-server"), "--html", path})
		assert.ErrorContains(t, err, "--html: ")
		assert.ErrorContains(t, err, path)
	}
	text, err := os.ReadFile(link)
	require.NoError(t, err)
	assert.Equal(t, "package main", string(text))
}
