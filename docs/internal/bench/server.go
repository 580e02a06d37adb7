package bench

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"example.com/redigo/docs/internal/tree"
)

const (
	loopback = "127.0.0.1"
	// patience bounds every wait for a server.
	patience = time.Minute
)

// errExited means that a server ended before it was ready.
var errExited = errors.New("exited before it was ready")

// Program is a command line that runs a server, once --port is added.
type Program []string

// Redis runs the real server, on loopback. It saves only when asked, and starts a
// full sync without first waiting for more replicas.
var Redis = Program{"redis-server", "--bind", loopback, "--save", "", "--repl-diskless-sync-delay", "0"}

// NoSavePoints are the flags with which final, like Redis above, saves only when asked.
var NoSavePoints = []string{"--save", ""}

// Build compiles the Go module in dir, and leaves the binary in the folder out.
func Build(ctx context.Context, dir, out string) (Program, error) {
	if _, err := os.Stat(filepath.Join(dir, "go.mod")); err != nil {
		return nil, fmt.Errorf("%s has no go.mod: give the folder that holds go.mod and main.go", dir)
	}
	out, err := filepath.Abs(out)
	if err != nil {
		return nil, err
	}
	binary := filepath.Join(out, "server")
	cmd := child(ctx, "", "go", "build", "-buildmode=exe", "-o", binary, ".")
	cmd.Dir, cmd.Env = dir, append(tree.Env(), "GOTMPDIR="+out)
	if text, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("the server in %s does not build: %w\n%s", dir, err, text)
	}
	return Program{binary}, nil
}

// child returns a command that runs on core, unless that is "". It has a process
// group of its own, all of which is killed when ctx ends.
func child(ctx context.Context, core string, args ...string) *exec.Cmd {
	if core != "" {
		args = append([]string{"taskset", "-c", core}, args...)
	}
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = time.Second // a grandchild may hold the output open
	return cmd
}

// Server is a running server, with one connection to it.
type Server struct {
	*Conn
	Addr string
	Dir  string // its working directory, which Stop removes

	cmd    *exec.Cmd
	cancel context.CancelFunc
	done   chan struct{} // closed when it has exited
	log    tail
}

// Start runs a server on a free loopback port and on cores.Server, and returns
// once it answers PING. Its working directory is new, so "--dir ." gives it a
// temporary one. It is killed when ctx ends; the caller must still call Stop.
func Start(ctx context.Context, cores Cores, program Program, flags ...string) (*Server, error) {
	listener, err := net.Listen("tcp", loopback+":0")
	if err != nil {
		return nil, err
	}
	s := &Server{Addr: listener.Addr().String(), done: make(chan struct{})}
	listener.Close()
	if s.Dir, err = os.MkdirTemp("", "redigo-bench"); err != nil {
		return nil, err
	}
	ctx, s.cancel = context.WithCancel(ctx)
	s.cmd = child(ctx, cores.Server, slices.Concat(program, []string{"--port", s.port()}, flags)...)
	s.cmd.Dir, s.cmd.Stdout, s.cmd.Stderr = s.Dir, &s.log, &s.log
	if err := s.cmd.Start(); err != nil {
		close(s.done)
		s.Stop()
		return nil, err
	}
	go func() {
		_ = s.cmd.Wait() // the outcome is in cmd.ProcessState
		close(s.done)
	}()
	if err := s.await(); err != nil {
		s.Stop()
		return nil, fmt.Errorf("%s: %w\n%s", filepath.Base(program[0]), err, s.log)
	}
	return s, nil
}

// await connects, and waits until the server has loaded its files.
func (s *Server) await() (err error) {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if s.Conn == nil {
			s.Conn, err = Dial(s.Addr)
		}
		if s.Conn != nil {
			if err = s.ping(); !isLoading(err) {
				return err
			}
		}
		select {
		case <-s.done:
			return fmt.Errorf("%w (%v)", errExited, s.cmd.ProcessState)
		case <-time.After(5 * time.Millisecond):
		}
	}
	return fmt.Errorf("not ready after %v: %w", patience, err)
}

func (s *Server) port() string {
	return strings.TrimPrefix(s.Addr, loopback+":")
}

// Stop kills the server, waits for it, and removes its files.
func (s *Server) Stop() {
	s.cancel()
	<-s.done
	if s.Conn != nil {
		s.Close()
	}
	_ = os.RemoveAll(s.Dir) // at worst, the system clears it later
}

// RSS returns the server's resident memory in bytes.
func (s *Server) RSS(ctx context.Context) (int64, error) {
	pid := strconv.Itoa(s.cmd.Process.Pid)
	text := strings.TrimSuffix(procField("/proc/"+pid+"/status", "VmRSS"), " kB")
	if text == "" {
		text = output(ctx, "ps", "-o", "rss=", "-p", pid)
	}
	kib, err := strconv.ParseInt(text, 10, 64)
	if err != nil || kib == 0 {
		return 0, fmt.Errorf("cannot read the resident memory of process %s", pid)
	}
	return kib << 10, nil
}

// tail keeps the end of a process's output. Read it only after the process ends.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 2 << 10
	all := append(*t, p...)
	*t = all[max(len(all)-kept, 0):]
	return len(p), nil
}
