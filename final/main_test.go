package main

import (
	"context"
	"os"
	"os/exec"
	"regexp"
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

// instance is the running program, with one client.
type instance struct {
	*servertest.Process
	*servertest.Client
	t   *testing.T
	cmd *exec.Cmd
}

// launch starts cmd, and connects to the address that it logs.
func launch(t *testing.T, cmd *exec.Cmd) *instance {
	t.Helper()
	p, err := servertest.Launch(t, cmd, regexp.MustCompile(`listening on (\S+)\n`))
	require.NoError(t, err)
	return &instance{p, servertest.Dial(t, p.Addr), t, cmd}
}

// runIn launches the program in dir, on a free port.
func runIn(t *testing.T, dir string, args ...string) *instance {
	t.Helper()
	cmd := program(t, append(args, "--port", "0")...)
	cmd.Dir = dir
	return launch(t, cmd)
}

func (in *instance) port() string {
	return in.Addr[strings.LastIndex(in.Addr, ":")+1:]
}

func TestRedisCLI(t *testing.T) {
	cli := servertest.Need(t, "redis-cli")
	port := runIn(t, t.TempDir(), "--requirepass", "sesame").port()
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

func TestRunningOutOfDescriptors(t *testing.T) {
	cmd := program(t)
	cmd.Path, cmd.Args = "/bin/sh", []string{"sh", "-c", `ulimit -n 24 && exec "$0" --trace --port 0`, os.Args[0]}
	early, began := launch(t, cmd), time.Now()
	early.Must("PING")
	late := make([]*servertest.Client, 30)
	for i := range late {
		late[i] = servertest.Dial(t, early.Addr)
	}
	early.awaitOutput("out of file descriptors")
	time.Sleep(100 * time.Millisecond) // a spinning loop turns thousands of times in this
	// Garbage makes Go's runtime set a timer, for which it must need no new descriptor.
	early.Must("SET k v", "SETRANGE k 30000000 x")

	_, after, _ := strings.Cut(early.Output(), "out of file descriptors")
	retries := int(time.Since(began) / (100 * time.Millisecond))
	assert.Less(t, strings.Count(after, "wake-up"), 50+retries)

	for _, c := range late {
		require.NoError(t, c.Conn.Close())
	}
	served := func() bool {
		reply, err := servertest.Dial(t, early.Addr).TryDo("PING")
		return err == nil && reply.Text == "PONG"
	}
	assert.Eventually(t, served, 20*time.Second, 10*time.Millisecond, "new clients get in once there is room")
	early.signal(syscall.SIGTERM)
	early.expectCleanExit()
}
