package check

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/tree"
)

func program(t *testing.T, source string) string {
	dir := t.TempDir()
	require.NoError(t, tree.Tree{"go.mod": "module myredis\n\ngo 1.26\n", "main.go": source}.Write(dir))
	return dir
}

const crashes = `package main

import ("net"; "os")

func main() {
	l, _ := net.Listen("tcp", "127.0.0.1:"+os.Args[2])
	for {
		c, _ := l.Accept()
		if n, _ := c.Read(make([]byte, 99)); n > 0 {
			panic("out of cheese")
		}
	}
}
`

func TestAServerThatDoesNotWorkIsExplained(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		opts Options
		says []string
	}{
		"no module":   {Options{Dir: t.TempDir()}, []string{"does not build", "no go.mod"}},
		"no build":    {Options{Dir: program(t, "package main\nfunc main() { oops() }")}, []string{"does not build", "undefined: oops"}},
		"no main":     {Options{Dir: program(t, "package server")}, []string{"does not build", "main package"}},
		"no command":  {Options{Command: "./no-such-server"}, []string{"exit status 127", "no-such-server"}},
		"exits":       {Options{Command: `printf 'bad\033[2J flag\n'; false`}, []string{"exit status 1", `| bad\x1b[2J flag`}},
		"never ready": {Options{Command: "sleep 60; :", Patience: 20 * time.Millisecond}, []string{"nothing listens", "printed nothing"}},
		"crashes":     {Options{Dir: program(t, crashes)}, []string{"exit status 2", "| panic: out of cheese", "main.go:10\n      panic(\"out of cheese\")\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			out, failure := runFor(t, 1, test.opts)
			require.NotNil(t, failure)
			assert.NotContains(t, out, "\x1b")
			for _, text := range test.says {
				assert.Contains(t, failure.Problem+out, text)
			}
		})
	}
}

// The grandchild holds a named pipe open, which ends when it dies.
func TestAnInterruptKillsTheWholeProcessGroup(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	require.NoError(t, syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error)
	go func() {
		done <- Run(ctx, 1, Options{Dir: dir, Command: "sleep 60 > pipe & wait; :", Out: io.Discard})
	}()
	pipe, err := os.Open(filepath.Join(dir, "pipe"))
	require.NoError(t, err)
	defer pipe.Close()

	start := time.Now()
	cancel()
	require.ErrorIs(t, <-done, context.Canceled)
	_, err = io.ReadAll(pipe)
	require.NoError(t, err)
	assert.Less(t, time.Since(start), 30*time.Second, "sleep ran to its end")
}
