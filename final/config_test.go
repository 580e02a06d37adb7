package main

import (
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/servertest"
)

// confFile writes a configuration file, and returns its path.
func confFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "my.conf")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// spareAddr returns an address that is free, for a test that must know it in advance.
func spareAddr(t *testing.T) (addr, port string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().String(), strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// awaitPort waits until something listens on addr.
func awaitPort(t *testing.T, addr string) {
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", addr)
		return err == nil && conn.Close() == nil
	}, 20*time.Second, 5*time.Millisecond)
}

// outputOfVisit starts the program, stops it with SIGTERM as soon as visit has
// had a connection, and returns all that it printed.
func outputOfVisit(t *testing.T, visit func(*servertest.Client), args ...string) string {
	addr, port := spareAddr(t)
	var out strings.Builder
	cmd := program(t, append(args, "--port", port)...)
	cmd.Stderr = &out
	require.NoError(t, cmd.Start())
	awaitPort(t, addr)
	visit(servertest.Dial(t, addr))
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.NoError(t, cmd.Wait())
	return out.String()
}

func TestFlagsWinOverTheFile(t *testing.T) {
	path := confFile(t, "maxkeys 1\nmaxclients 2\ntimeout 300\nrequirepass 'open sesame'\n")
	c := launch(t, program(t, "--maxkeys", "10", path, "--maxclients=20", "--save", "", "--port", "0", "--bind", "localhost"))
	require.Equal(t, "OK", c.Do("AUTH", "open sesame").Text)
	for name, want := range map[string]string{"maxkeys": "10", "maxclients": "20", "timeout": "300"} {
		assert.Equal(t, []string{name, want}, c.Do("CONFIG", "GET", name).Strings())
	}
}

func TestFlagsWithSeveralWords(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("1mb", nil, 0o600))
	const limit = "client-output-buffer-limit"
	for line, want := range map[string]options{
		"--save 60 1 300 10":               {settings: []assignment{{"save", "60 1 300 10"}}},
		"--save 60 1 my.conf":              {settings: []assignment{{"save", "60 1"}}, files: []string{"my.conf"}},
		"--replicaof a 1 my.conf":          {settings: []assignment{{"replicaof", "a 1"}}, files: []string{"my.conf"}},
		"--slaveof no one":                 {settings: []assignment{{"slaveof", "no one"}}},
		"--bind * -::* -port 1":            {settings: []assignment{{"bind", "* -::*"}, {"port", "1"}}},
		"--bind=::1 localhost --trace":     {settings: []assignment{{"bind", "::1 localhost"}}, trace: true},
		"--bind 127.0.0.1 my.conf":         {settings: []assignment{{"bind", "127.0.0.1"}}, files: []string{"my.conf"}},
		"--requirepass --bind 1":           {settings: []assignment{{"requirepass", "--bind"}}, files: []string{"1"}},
		"port --requirepass a=b":           {settings: []assignment{{"requirepass", "a=b"}}, files: []string{"port"}},
		"--" + limit + " pubsub 32mb 8m 6": {settings: []assignment{{limit, "pubsub 32mb 8m 6"}}},
		"--" + limit + " 2mb 1mb":          {settings: []assignment{{limit, "2mb"}}, files: []string{"1mb"}},
	} {
		got, err := parseFlags(strings.Fields(line))
		require.NoError(t, err, line)
		assert.Equal(t, want, got, line)
	}
}

func TestRewrittenFileStartsTheSameServer(t *testing.T) {
	path := confFile(t, "# mine\nmaxmemory 100mb\n")
	c := launch(t, program(t, path, "--port", "0", "--dir", t.TempDir(), "--maxkeys", "10"))
	require.Equal(t, "OK", c.Do("CONFIG", "SET", "save", "900 1 300 10", "masterauth", "a\n\"\xff").Text)
	require.Equal(t, "OK", c.Do("CONFIG", "REWRITE").Text)

	const allButPort = "[^p]*"
	want := c.Do("CONFIG", "GET", allButPort).Strings()
	c.Send("SHUTDOWN\n")
	c.ExpectClosed()

	again := launch(t, program(t, path, "--port", "0"))
	assert.Equal(t, want, again.Do("CONFIG", "GET", allButPort).Strings())
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Regexp(t, "^# mine\nmaxmemory 100mb\n", string(text))
}

func TestAliasIsTheSameSetting(t *testing.T) {
	c := launch(t, program(t, confFile(t, "lua-time-limit 1"), "--lua-time-limit", "7", "--port", "0"))
	assert.Equal(t, []string{"busy-reply-threshold", "7"}, c.Do("CONFIG", "GET", "busy-*").Strings())
	require.Equal(t, "OK", c.Do("CONFIG", "SET", "lua-time-limit", "8").Text)
	assert.Equal(t, []string{"busy-reply-threshold", "8", "lua-time-limit", "8"}, c.Do("CONFIG", "GET", "busy-*", "lua-*").Strings())
}

func TestFailedStartIsExplained(t *testing.T) {
	taken := runIn(t, t.TempDir()).port()
	for want, args := range map[string][]string{
		"--save: Invalid save parameters":      {"--port", "0", "--save", "900"},
		"--replicaof: argument must be a host": {"--port", "0", "--replicaof", "127.0.0.1:1"},
		"--databases: only '16' is supported":  {"--port", "0", "--databases", "32"},
		"not defined: --tls-port: see --help":  {"--port", "0", "--tls-port", "1"},
		"between 1 and 10000":                  {"--port", "0", "--expire-sample", "0"},
		"in use: choose another with --port":   {"--port", taken},
		"more than one file":                   {"--port", "0", confFile(t, ""), "--requirepass", "open", "sesame"},
		"missing.conf: no such file":           {"--port", "0", "missing.conf"},
		"my.conf:2: the first word":            {"--port", "0", confFile(t, "\nrequirepas sesame")},
		"port " + taken + " is already in use": {confFile(t, "port "+taken)},
	} {
		out, err := program(t, append(args, "--loglevel", "warning")...).CombinedOutput()
		assert.Error(t, err, want)
		assert.Contains(t, string(out), want)
		assert.NotContains(t, string(out), "sesame")
	}
}

func TestHelpAndVersion(t *testing.T) {
	out, err := program(t, "--requirepass", "sesame", "--help").Output()
	require.NoError(t, err)
	assert.Regexp(t, `^Usage: redigo \[FILE\] \[flags\]\n`, string(out))
	assert.NotContains(t, string(out), "sesame")
	for _, s := range new(config.Config).Settings() {
		assert.Contains(t, string(out), "\n  --"+s.Name+" ")
	}
	out, err = program(t, "--version").Output()
	require.NoError(t, err)
	assert.Regexp(t, `^redigo \S+ go1\..*\n$`, string(out))
}

func TestLogLevel(t *testing.T) {
	path := confFile(t, "hz 10")
	for i, level := range []string{"warning", "notice", "verbose", "debug"} {
		out := outputOfVisit(t, func(c *servertest.Client) { c.Do("PING") }, path, "--loglevel", level)
		assert.Contains(t, out, "my.conf: ignored as harmless tuning: hz", level)
		assert.Equal(t, i >= 1, strings.Contains(out, "shutting down"), level)
		assert.Equal(t, i >= 2, strings.Contains(out, "client connected"), level)
	}
}

func TestSignalEndsALongReplay(t *testing.T) {
	members := []string{"SADD", "s"}
	for i := range 50_000 {
		members = append(members, "m"+strconv.Itoa(i))
	}
	minutesOfWork := servertest.Encode(members...) + strings.Repeat(servertest.Encode("SUNIONSTORE", "copy", "s"), 100_000)
	dir := t.TempDir()
	path := filepath.Join(dir, aof.FileName)
	require.NoError(t, os.WriteFile(path, []byte(minutesOfWork), 0o600))

	out := outputOfVisit(t, func(*servertest.Client) {}, "--appendonly", "yes", "--dir", dir)
	assert.Contains(t, out, "stopped by a signal while starting")
	after, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.True(t, string(after) == minutesOfWork, "the log is as it was")
}
