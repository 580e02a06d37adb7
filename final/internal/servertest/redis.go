package servertest

import (
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Need returns the path of an outside program. Where the program is missing
// it skips the test, or fails it when CI is set: there a skip goes unseen.
func Need(t testing.TB, program string) string {
	t.Helper()
	// The cache of go test sees only the variables that are read during a test.
	// Without this, a quick run would stand in for a thorough one.
	_ = Thorough()
	path, err := exec.LookPath(program)
	if err != nil {
		missing(t, program+" is not installed")
	}
	return path
}

// Thorough reports whether CI is set. Without it, the slowest tests run fewer rounds.
func Thorough() bool {
	return os.Getenv("CI") != ""
}

func missing(t testing.TB, reason string) {
	t.Helper()
	if Thorough() {
		t.Fatal(reason + ", and nothing may be skipped when CI is set")
	}
	t.Skip(reason)
}

// StartRedis runs an empty redis-server on a loopback port until the test
// ends, and returns its address. extraArgs go last on the command line.
func StartRedis(t testing.TB, extraArgs ...string) string {
	t.Helper()
	return PeerOnPath(t).Launch(t, extraArgs...).Addr
}

// redisReady is the line in which Redis says that it listens. Connecting would
// prove less: whoever took the port would answer too.
var redisReady = regexp.MustCompile("Ready to accept connections")

// Launch is StartRedis for this release. The test may kill the server or read its output.
func (p Peer) Launch(t testing.TB, extraArgs ...string) *Process {
	t.Helper()
	// Redis cannot listen on port 0, and another process may take a free
	// port before Redis binds it.
	for attempt := 1; ; attempt++ {
		port := freePort(t)
		args := append([]string{"--bind", "127.0.0.1", "--port", port, "--save", ""}, extraArgs...)
		cmd := exec.CommandContext(t.Context(), p.Server, args...)
		cmd.Dir = t.TempDir()
		process, err := Launch(t, cmd, redisReady)
		if err == nil {
			process.Addr = net.JoinHostPort("127.0.0.1", port)
			return process
		}
		if attempt == 3 {
			t.Fatal(err)
		}
	}
}

func freePort(t testing.TB) string {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, l.Close())
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port)
}
