package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/testenv"
)

func TestCheckTakesFlagsInAnyPosition(t *testing.T) {
	want := checkRequest{chapter: 3, watch: true, opts: check.Options{Dir: "dir", Command: "./run"}}
	for _, line := range []string{"3 dir --cmd ./run --watch", "--watch 3 --cmd=./run dir", "--cmd ./run -watch 3 dir"} {
		got, err := parseCheck(strings.Fields(line))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestCheckTakesAll(t *testing.T) {
	got, err := parseCheck([]string{"all", "dir"})
	require.NoError(t, err)
	assert.Equal(t, checkRequest{chapter: allChapters, opts: check.Options{Dir: "dir"}}, got)
}

func TestCheckRefusesBadArguments(t *testing.T) {
	for _, line := range []string{
		"", "3", "99 dir", "3 a b", "3 dir --nope", "3 --cmd", "3 --addr nowhere",
		"3 dir --addr 127.0.0.1:0", "3 --cmd x --addr 127.0.0.1:0", "3 --watch --addr 127.0.0.1:0",
	} {
		_, err := parseCheck(strings.Fields(line))
		assert.Error(t, err, line)
	}
}

func TestMendingABugMakesItsCheckPass(t *testing.T) {
	testenv.Slow(t)
	dir := filepath.Join(t.TempDir(), "bug")
	require.Equal(t, 1, run([]string{"bug", "start", "no-such-bug", dir}))
	require.Equal(t, 0, run([]string{"bug", "start", "ghost-text", dir}))
	require.Equal(t, 1, run([]string{"check", "1", dir}))

	file := filepath.Join(dir, "server", "server.go")
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(file, []byte(strings.Replace(string(source), "Write(buf)", "Write(buf[:n])", 1)), 0o644))
	assert.Equal(t, 1, run([]string{"bug", "start", "ghost-text", dir}), "it must not overwrite")
	assert.Equal(t, 0, run([]string{"check", "1", dir}))
}

func TestCheckNamesTheCauseOfAPlantedBugOnlyIfAsked(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "bug")
	require.Equal(t, 0, run([]string{"bug", "start", "ghost-text", dir}))
	report := func(args ...string) string {
		req, err := parseCheck(args)
		require.NoError(t, err)
		var out strings.Builder
		req.opts.Out = &out
		require.ErrorIs(t, checkOnce(t.Context(), req), errFailed)
		assert.Contains(t, out.String(), "received")
		return out.String()
	}
	assert.NotContains(t, report("1", dir), "buf[:n]")
	assert.Contains(t, report("1", dir, "--causes"), "buf[:n]")
}

func TestWatchRunsAgainAfterASave(t *testing.T) {
	dir, runs := t.TempDir(), 0
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	require.NoError(t, watch(ctx, dir, io.Discard, func() error {
		if runs++; runs == 2 {
			cancel()
		}
		require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), nil, 0o644))
		return errFailed
	}))
	assert.Equal(t, 2, runs)
}

func TestWatchIgnoresWhatAServerWrites(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"server/loop.go", "dump.rdb", "log.txt", ".git/x.go", "target/x.rs"} {
		file := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o755))
		require.NoError(t, os.WriteFile(file, nil, 0o644))
	}
	found := sources(dir)
	assert.Len(t, found, 1)
	assert.Contains(t, found, "server/loop.go")
}
