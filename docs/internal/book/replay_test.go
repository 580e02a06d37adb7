package book

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// write puts a module into a new folder.
func write(t *testing.T, module tree.Tree) string {
	dir := t.TempDir()
	require.NoError(t, module.Write(dir))
	return dir
}

// binaries is the directory of the servers that the tests have built.
var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "book"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(binaries) }()
	m.Run()
}

// builds maps a binary's path to the function that builds it once.
var builds sync.Map

// build compiles a server, unless the same code is built already, and returns its path.
func build(t *testing.T, module tree.Tree) string {
	hash := sha256.New()
	for _, path := range module.Paths() {
		fmt.Fprintln(hash, path, module[path])
	}
	binary := filepath.Join(binaries, hex.EncodeToString(hash.Sum(nil)))
	once, _ := builds.LoadOrStore(binary, sync.OnceValues(func() ([]byte, error) {
		return tree.Go(write(t, module), "build", "-o", binary, ".").CombinedOutput()
	}))
	out, err := once.(func() ([]byte, error))()
	require.NoError(t, err, "%s", out)
	return binary
}

// spawn starts cmd with its output in a file, which background jobs can keep
// open without being waited for. The test's end kills them all. A session of its
// own keeps an interactive shell away from the terminal.
func spawn(t *testing.T, cmd *exec.Cmd) (output func() string) {
	file, err := os.Create(filepath.Join(t.TempDir(), "output"))
	require.NoError(t, err)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = file, file, &syscall.SysProcAttr{Setsid: true}
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Wait()
		file.Close()
	})
	return func() string {
		text, _ := os.ReadFile(file.Name())
		return string(text)
	}
}

var listening = regexp.MustCompile(`listening on \S+:(\d+)\n`)

// serve starts a server, and returns its port and its log.
func serve(t *testing.T, binary string, flags []string) (port string, log func() string) {
	cmd := exec.Command(binary, append([]string{"--port", "0"}, flags...)...)
	cmd.Dir = t.TempDir()
	log = spawn(t, cmd)
	started := assert.Eventually(t, func() bool { return listening.MatchString(log()) }, 20*time.Second, 5*time.Millisecond)
	require.True(t, started, log())
	return listening.FindStringSubmatch(log())[1], log
}

// unusedPort returns a port on which nothing listens, so that a transcript
// without a server cannot reach the reader's own Redis.
func unusedPort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

// replay runs a transcript in dir, against the server on port, and compares.
// Redis's programs come from the directory bin, or from PATH if that is empty.
func replay(t *testing.T, exchanges []Exchange, dir, port, bin string) {
	require.NotEmpty(t, exchanges, "there is no command")
	script := Script(exchanges, port)
	// The reader runs the course's programs in the clone, on their own directory.
	inClone := fmt.Sprintf("go -C %q run ./", filepath.Join(testenv.Root(t), "docs"))
	script = strings.NewReplacer("go run ./docs/", inClone, "../myredis", dir).Replace(script)
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	shell := shellCommand(ctx, t, script)
	shell.Dir, shell.Env = dir, append(tree.Env(), "PATH="+shims(t, script, port, bin)+":"+os.Getenv("PATH"))
	output := spawn(t, shell)
	require.NoError(t, shell.Wait(), output())

	outputs := strings.Split(strings.ReplaceAll(output(), port, "6379"), Separator)
	require.Len(t, outputs, len(exchanges)+1)
	for i, e := range exchanges {
		assert.True(t, e.Matches(outputs[i]), "$ %s\nthe text says:\n%s\nbut it prints:\n%.2000s", e.command, strings.Join(e.want, "\n"), outputs[i])
	}
}

// shellCommand prepares a script for zsh, which a Mac has and which is the
// stricter shell: it refuses a pattern that matches no file, and splits no
// variable into words. It takes bash if zsh is missing or REPLAY_SHELL says so.
func shellCommand(ctx context.Context, t *testing.T, script string) *exec.Cmd {
	_, err := exec.LookPath("zsh")
	if os.Getenv("REPLAY_SHELL") == "bash" || (err != nil && os.Getenv("CI") == "") {
		return exec.CommandContext(ctx, testenv.Need(t, "bash"), "-c", script)
	}
	// Interactive, but with no startup files and no job control.
	return exec.CommandContext(ctx, testenv.Need(t, "zsh"), "-f", "-i", "+m", "-c", script)
}

// shims returns a folder with a redis-cli that finds the test's server, and
// prints as it does on a terminal. It has bin's redis-server too.
func shims(t *testing.T, script, port, bin string) string {
	dir := t.TempDir()
	if bin != "" {
		require.NoError(t, os.Symlink(filepath.Join(bin, "redis-server"), filepath.Join(dir, "redis-server")))
	}
	for _, program := range regexp.MustCompile(`\b(nc|perl|redis-[a-z-]+)\b`).FindAllString(script, -1) {
		if path := testenv.Need(t, program); program == "redis-cli" {
			if bin != "" {
				path = filepath.Join(bin, program)
			}
			shim := fmt.Sprintf("#!/bin/sh\nexec %q -p %s --no-raw \"$@\"\n", path, port)
			// Written by a child, so that no other test's fork holds it open for writing.
			cmd := exec.Command("sh", "-c", `cat > "$0" && chmod +x "$0"`, filepath.Join(dir, program))
			cmd.Stdin = strings.NewReader(shim)
			require.NoError(t, cmd.Run())
		}
	}
	return dir
}
