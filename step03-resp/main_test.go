package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// patience is how long a test waits for something that should be immediate.
const patience = 10 * time.Second

// TestMain lets the test binary stand in for the real program: started by
// launch, it runs main instead of the tests.
func TestMain(m *testing.M) {
	if os.Getenv("REDIGO_RUN_MAIN") != "" {
		main()
		return
	}
	m.Run()
}

func TestLogsWhereItListens(t *testing.T) {
	addr := redigo(t).addr()
	assert.Regexp(t, `^127\.0\.0\.1:[1-9]`, addr, "want loopback, and the port that the kernel picked")
	greet(t, dial(t, addr))
}

func TestBindsToAHostName(t *testing.T) {
	greet(t, dial(t, redigo(t, "--bind", "localhost").addr()))
}

func TestBindsToIPv6(t *testing.T) {
	probe, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skipf("this machine has no IPv6 loopback: %v", err)
	}
	probe.Close()

	addr := redigo(t, "--bind", "::1").addr()
	assert.Regexp(t, `^\[::1\]:`, addr)
	greet(t, dial(t, addr))
}

func TestTakenPortIsExplainedInOneLine(t *testing.T) {
	_, port, err := net.SplitHostPort(redigo(t).addr())
	require.NoError(t, err)

	second := redigo(t, "--port", port)
	assert.Equal(t, 1, second.exitCode())
	assert.Contains(t, second.log(), port)
	assert.Contains(t, second.log(), "--port", "the message should say what to do")
	assert.Equal(t, 1, strings.Count(second.log(), "\n"), "want one line, got:\n%s", second.log())
}

func TestStrayArgumentIsRefused(t *testing.T) {
	p := redigo(t, "stray")
	assert.Equal(t, 1, p.exitCode())
	assert.Contains(t, p.log(), `"stray"`)
}

// process is a running program whose standard error goes to a file.
type process struct {
	t       *testing.T
	cmd     *exec.Cmd
	logPath string
}

// redigo runs the program on a free port, unless flags name another.
func redigo(t *testing.T, flags ...string) *process {
	t.Helper()
	return launch(t, os.Args[0], append([]string{"--port", "0"}, flags...)...)
}

// launch starts a program, and kills it when the test ends or takes too long.
func launch(t *testing.T, name string, args ...string) *process {
	t.Helper()
	stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	require.NoError(t, err)
	defer stderr.Close()

	ctx, kill := context.WithTimeout(t.Context(), 2*patience)
	cmd := exec.CommandContext(ctx, name, args...)
	// By default, a program built with -race sleeps for a second as it exits.
	cmd.Env = append(os.Environ(), "REDIGO_RUN_MAIN=1", "GORACE=atexit_sleep_ms=0")
	cmd.Stderr = stderr
	t.Cleanup(func() {
		kill()
		_ = cmd.Wait() // it was killed, or the test has waited for it already
	})
	require.NoError(t, cmd.Start())
	return &process{t: t, cmd: cmd, logPath: stderr.Name()}
}

// log returns all that the process has logged so far. It fails the test if the
// process floods its log.
func (p *process) log() string {
	p.t.Helper()
	const flood = 1 << 20
	file, err := os.Open(p.logPath)
	require.NoError(p.t, err)
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, flood))
	require.NoError(p.t, err)
	if len(text) == flood {
		p.t.Fatalf("the server has logged a megabyte, so it probably spins. It says:\n%s", text[flood-500:])
	}
	return string(text)
}

// await waits until the log matches pattern, and returns the match and its groups.
func (p *process) await(pattern string) []string {
	p.t.Helper()
	re := regexp.MustCompile(pattern)
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(time.Millisecond) {
		if match := re.FindStringSubmatch(p.log()); match != nil {
			return match
		}
	}
	p.t.Fatalf("the log never matched %#q. It begins:\n%.2000s", pattern, p.log())
	return nil
}

// addr returns the address on which the process says that it listens.
func (p *process) addr() string {
	p.t.Helper()
	return p.await(`listening on (\S+)\n`)[1]
}

// exitCode waits for the process to end. It is -1 if a signal killed it.
func (p *process) exitCode() int {
	_ = p.cmd.Wait() // the code says the same
	return p.cmd.ProcessState.ExitCode()
}

// dial connects to addr until the test ends.
func dial(t *testing.T, addr string) net.Conn {
	t.Helper()
	conn, err := net.DialTimeout("tcp", addr, patience)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
	return conn
}

// greet checks that conn is served. An echo server and a Redis server both
// answer this request with a line that ends in hello.
func greet(t *testing.T, conn net.Conn) {
	t.Helper()
	_, err := io.WriteString(conn, "ECHO hello\r\n")
	require.NoError(t, err)
	lines := bufio.NewScanner(conn)
	for lines.Scan() {
		if strings.HasSuffix(lines.Text(), "hello") {
			return
		}
	}
	t.Fatalf("the server never said hello back (read error: %v)", lines.Err())
}
