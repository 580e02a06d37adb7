package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

// TestMain lets a test start this test binary as the real program.
func TestMain(m *testing.M) {
	if os.Getenv("REDIGO_RUN_MAIN") != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

// program returns the command that runs redigo with the given arguments.
func program(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, os.Args[0], args...)
	cmd.Dir = t.TempDir() // where it saves
	cmd.Env = append(os.Environ(), "REDIGO_RUN_MAIN=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// launch starts cmd, and returns the address that it logs.
func launch(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	stderr, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	var logged string
	for lines := bufio.NewScanner(stderr); lines.Scan(); logged += lines.Text() + "\n" {
		if _, addr, ok := strings.Cut(lines.Text(), "listening on "); ok {
			go func() { _, _ = io.Copy(io.Discard, stderr) }()
			return addr
		}
	}
	require.Fail(t, "the server did not start", logged)
	return ""
}

func TestSignalsStopItCleanly(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		cmd := program(t, "--port", "0", "--bind", "localhost")
		c := servertest.Dial(t, launch(t, cmd))
		assert.Equal(t, "PONG", c.Do("PING").Text)
		require.NoError(t, cmd.Process.Signal(signal))
		c.ExpectClosed()
		assert.NoError(t, cmd.Wait())
	}
}

func TestTakenPortIsExplained(t *testing.T) {
	_, port, err := net.SplitHostPort(launch(t, program(t, "--port", "0")))
	require.NoError(t, err)
	out, err := program(t, "--port", port).CombinedOutput()
	assert.Error(t, err)
	assert.Regexp(t, "^.*port "+port+" is already in use.*--port\n$", string(out))
}

func TestBadFlagIsRefused(t *testing.T) {
	out, err := program(t, "--port", "0", "--expire-sample", "0").CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), "between 1 and 10000")
}

func TestRedisCLI(t *testing.T) {
	cli := servertest.Need(t, "redis-cli")
	_, port, err := net.SplitHostPort(launch(t, program(t, "--port", "0", "--requirepass", "sesame")))
	require.NoError(t, err)
	run := func(stdin string, args ...string) string {
		cmd := exec.Command(cli, append([]string{"-p", port, "-a", "sesame", "--no-auth-warning"}, args...)...)
		cmd.Stdin = strings.NewReader(stdin)
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, string(out))
		return string(out)
	}
	assert.Contains(t, run(strings.Repeat("INCR n\r\n", 1000), "--pipe"), "errors: 0, replies: 1000")
	assert.Equal(t, "1000\n", run("", "GET", "n"))
	assert.Equal(t, "(integer) 1\n1~ \"a\"\n", run("SADD s a\nSMEMBERS s\n", "-3", "--no-raw"))
}

func TestLoopRestsWhileOutOfDescriptors(t *testing.T) {
	addr, port := spareAddr(t)
	var out strings.Builder
	cmd := program(t)
	cmd.Path, cmd.Args = "/bin/sh", []string{"sh", "-c", `ulimit -n 24 && exec "$0" --trace --port "$1"`, os.Args[0], port}
	cmd.Stderr = &out
	require.NoError(t, cmd.Start())
	awaitPort(t, addr)
	began := time.Now()
	early := servertest.Dial(t, addr)
	early.Do("PING")
	for range 30 {
		servertest.Dial(t, addr)
	}
	early.Do("PING")
	time.Sleep(100 * time.Millisecond) // a spinning loop turns thousands of times in this
	assert.Equal(t, "OK", early.Do("SET", "k", "v").Text)
	// Garbage makes Go's runtime set a timer, for which it must need no new descriptor.
	assert.Equal(t, ":30000001\r\n", early.Do("SETRANGE", "k", "30000000", "x").Raw)
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.NoError(t, cmd.Wait())

	_, after, found := strings.Cut(out.String(), "out of file descriptors")
	require.True(t, found)
	retries := int(time.Since(began) / (100 * time.Millisecond))
	assert.Less(t, strings.Count(after, "wake-up"), 50+retries)
}

func TestRunningOutOfDescriptors(t *testing.T) {
	cmd := program(t)
	cmd.Path, cmd.Args = "/bin/sh", []string{"sh", "-c", `ulimit -n 24 && exec "$0" --port 0`, os.Args[0]}
	addr := launch(t, cmd)
	clients := make([]*servertest.Client, 30)
	for i := range clients {
		clients[i] = servertest.Dial(t, addr)
	}
	assert.Equal(t, "PONG", clients[0].Do("PING").Text, "those who got in are served")
	for _, c := range clients {
		require.NoError(t, c.Conn.Close())
	}
	eventually := func() bool {
		reply, err := servertest.Dial(t, addr).TryDo("PING")
		return err == nil && reply.Text == "PONG"
	}
	assert.Eventually(t, eventually, 20*time.Second, 10*time.Millisecond, "and new ones once there is room")
}
