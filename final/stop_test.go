package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

func (in *instance) signal(s syscall.Signal) {
	require.NoError(in.t, in.cmd.Process.Signal(s))
}

func (in *instance) awaitOutput(text string) {
	in.t.Helper()
	require.Eventually(in.t, func() bool { return strings.Contains(in.Output(), text) }, 20*time.Second, time.Millisecond, text)
}

func (in *instance) expectCleanExit() {
	in.t.Helper()
	require.Zero(in.t, in.Wait(), in.Output())
}

func (in *instance) hostAndPort() string {
	return strings.Replace(in.Addr, ":", " ", 1)
}

func filesIn(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestCleanStopKeepsEveryWrite(t *testing.T) {
	for name, stop := range map[string]func(*instance){
		"SIGTERM":       func(in *instance) { in.signal(syscall.SIGTERM) },
		"SIGINT":        func(in *instance) { in.signal(syscall.SIGINT) },
		"SHUTDOWN":      func(in *instance) { in.Send("SHUTDOWN\n") },
		"during BGSAVE": func(in *instance) { in.Send("DEL new\nBGSAVE\nSET new 1\nSHUTDOWN\n") },
		"many signals": func(in *instance) {
			in.signal(syscall.SIGHUP)
			require.Equal(t, "PONG", in.Do("PING").Text)
			for range 20 {
				_ = in.cmd.Process.Signal(syscall.SIGINT) // it may have ended already
			}
		},
	} {
		dir := t.TempDir()
		in := runIn(t, dir)
		in.Must("SET old 1", "SAVE", "SET new 1", "DEL old")
		stop(in)
		in.expectCleanExit()
		assert.Equal(t, []string{"dump.rdb"}, filesIn(t, dir), name)
		assert.Equal(t, []string{"new"}, runIn(t, dir).Do("KEYS", "*").Strings(), name)
	}
}

func TestStopSavesAlthoughNobodyReadsTheMessages(t *testing.T) {
	addr, port := spareAddr(t)
	cmd := program(t, "--port", port)
	stderr, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.NoError(t, stderr.Close())
	awaitPort(t, addr)
	servertest.Dial(t, addr).Do("SET", "k", "v")
	require.NoError(t, cmd.Process.Signal(syscall.SIGINT))
	require.NoError(t, cmd.Wait())
	assert.Equal(t, "v", runIn(t, cmd.Dir).Do("GET", "k").Text)
}

func TestOwnSavePointsReplaceTheDefault(t *testing.T) {
	for _, test := range []struct {
		args []string
		want string
	}{
		{nil, "3600 1 300 100 60 10000"},
		{[]string{confFile(t, "# save 1 1")}, "3600 1 300 100 60 10000"},
		{[]string{confFile(t, "save 9 1\nsave 8 2")}, "9 1 8 2"},
		{[]string{confFile(t, `save ""`)}, ""},
		{[]string{"--save", "9", "1"}, "9 1"},
		{[]string{"--save", ""}, ""},
		{[]string{confFile(t, "save 1 1"), "--save", "60", "1", "--save", "300 10"}, "60 1 300 10"},
	} {
		opts, err := parseFlags(test.args)
		require.NoError(t, err)
		cfg, err := opts.configure(nil)
		require.NoError(t, err)
		assert.Equal(t, test.want, cfg.Settings["save"], test.args)
	}
}

func TestRewrittenFileRemembersThatNothingIsSaved(t *testing.T) {
	dir, path := t.TempDir(), confFile(t, "")
	in := runIn(t, dir, path)
	in.Send("CONFIG SET save ''\nCONFIG REWRITE\nSHUTDOWN\n")
	in.expectCleanExit()
	assert.Equal(t, []string{"save", ""}, runIn(t, dir, path).Do("CONFIG", "GET", "save").Strings())
	assert.Empty(t, filesIn(t, dir))
}

func TestStartNeedsSomewhereToSave(t *testing.T) {
	dirs := []string{filepath.Join(t.TempDir(), "missing")}
	if os.Geteuid() != 0 { // root may write anywhere
		readOnly := filepath.Join(t.TempDir(), "read-only")
		require.NoError(t, os.Mkdir(readOnly, 0o500))
		dirs = append(dirs, readOnly)
	}
	for _, dir := range dirs {
		out, err := program(t, "--port", "0", "--dir", dir).CombinedOutput()
		assert.Error(t, err)
		assert.Contains(t, string(out), `--save ""`)
		assert.Equal(t, "PONG", runIn(t, t.TempDir(), "--dir", dir, "--save", "").Do("PING").Text)
	}
}

func TestServersNeverOverwriteEachOthersSnapshot(t *testing.T) {
	dir := t.TempDir()
	owner := runIn(t, dir)
	out, err := program(t, "--port", "0", "--dir", dir).CombinedOutput()
	assert.Error(t, err)
	assert.Regexp(t, `another server saves to .*--dbfilename.*--save ""`, string(out))
	assert.Contains(t, runIn(t, dir, "--save", "").Do("SAVE").Text, "another server")
	assert.Equal(t, "OK", runIn(t, dir, "--dbfilename", "other.rdb").Do("SAVE").Text)

	_, unused := spareAddr(t)
	replica, heir := runIn(t, dir, "--replicaof", "127.0.0.1", unused), runIn(t, dir, "--replicaof", "127.0.0.1", unused)
	owner.Send("SET k owner\nSHUTDOWN\n")
	owner.expectCleanExit()
	replica.signal(syscall.SIGTERM)
	replica.expectCleanExit()
	assert.Equal(t, "owner", runIn(t, dir, "--save", "").Do("GET", "k").Text)

	heir.Must("REPLICAOF NO ONE", "SET k heir") // which takes the file over
	out, err = program(t, "--port", "0", "--dir", dir).CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), "another server saves to")
	heir.signal(syscall.SIGTERM)
	heir.expectCleanExit()
	assert.Equal(t, "heir", runIn(t, dir).Do("GET", "k").Text)
}

func TestSignalLeavesItUpWhileItCannotSave(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	require.NoError(t, os.Mkdir(dir, 0o700))
	in := runIn(t, t.TempDir(), "--dir", dir)
	require.NoError(t, os.RemoveAll(dir))
	in.signal(syscall.SIGTERM)
	in.awaitOutput("not stopping, because the data could not be saved")
	require.Equal(t, "OK", in.Do("SET", "k", "v").Text)

	require.NoError(t, os.Mkdir(dir, 0o700))
	in.signal(syscall.SIGTERM)
	in.expectCleanExit()
	assert.Equal(t, "v", runIn(t, dir).Do("GET", "k").Text)
}

func TestSignalEndsAScriptThatHasNotWritten(t *testing.T) {
	for _, threshold := range []string{"1", "0"} { // with 0, a script never counts as busy
		dir := t.TempDir()
		in := runIn(t, dir, "--busy-reply-threshold", threshold, "--trace")
		in.Send("SET k v\nEVAL 'while true do end' 0\n")
		in.awaitOutput("EVAL")
		in.signal(syscall.SIGTERM)
		assert.Equal(t, "OK", in.Read().Text)
		assert.Contains(t, in.Read().Text, "the server is stopping")
		in.expectCleanExit()
		assert.Equal(t, "v", runIn(t, dir).Do("GET", "k").Text)
	}
}

func TestStopWaitsForAPausedReplica(t *testing.T) {
	const values = 1000
	primary, replicaDir := runIn(t, t.TempDir()), t.TempDir()
	replica := runIn(t, replicaDir, "--replicaof", primary.hostAndPort())
	require.EqualValues(t, 1, primary.Do("WAIT", "1", "0").Int)
	replica.signal(syscall.SIGSTOP)
	for i := range values {
		primary.Do("SET", strconv.Itoa(i), strings.Repeat("x", 1024))
	}
	primary.signal(syscall.SIGTERM)
	primary.awaitOutput("waiting for replicas")
	primary.signal(syscall.SIGTERM) // which changes nothing
	replica.signal(syscall.SIGCONT)
	primary.expectCleanExit()
	assert.NotContains(t, primary.Output(), "has not confirmed")

	replica.signal(syscall.SIGTERM)
	replica.expectCleanExit()
	assert.EqualValues(t, values, runIn(t, replicaDir).Do("DBSIZE").Int)
}

func TestSecondInterruptEndsTheWaitAndStillSaves(t *testing.T) {
	dir := t.TempDir()
	in := runIn(t, dir, "--shutdown-timeout", "3600")
	silent := servertest.Dial(t, in.Addr)
	require.Contains(t, silent.Do("PSYNC", "?", "-1").Text, "FULLRESYNC")
	in.Do("SET", "k", "v")
	in.signal(syscall.SIGINT)
	in.awaitOutput("waiting for replicas")
	in.signal(syscall.SIGINT)
	in.expectCleanExit()
	assert.Equal(t, "v", runIn(t, dir).Do("GET", "k").Text)
}

func TestDebuggerOfRedisCLIRunsNoScript(t *testing.T) {
	script := confFile(t, "return redis.call('set', 'k', 'v')")
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		in := runIn(t, t.TempDir())
		for _, mode := range []string{"--ldb", "--ldb-sync-mode"} {
			cli := exec.CommandContext(t.Context(), peer.Program("redis-cli"), "-p", in.port(), mode, "--eval", script)
			cli.Stdin = strings.NewReader("step\nrestart\nquit\n")
			_ = cli.Run() // that of Redis 8.8 crashes at restart, against Redis too
		}
		assert.Contains(t, in.Do("INFO", "commandstats").Text, "cmdstat_eval:")
		assert.Zero(t, in.Do("DBSIZE").Int)
	})
}
