package check

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/process"
	"example.com/redigo/docs/internal/tree"
)

// server is the server under test.
type server struct {
	opts      Options
	patience  time.Duration
	addr      string
	temp      string           // holds the binary, and the files that it writes
	workDir   string           // in temp, and new at each start, since a server may save there as it stops
	process   *process.Process // nil with Options.Addr
	disturbed bool             // a check has stopped or restarted it
	maxFiles  int              // its limit on descriptors at the next start; 0 leaves that alone

	subject    *chaos.Subject // nil until a check has needed it
	unrecorded string         // why the subject's file operations cannot be recorded
}

// owned reports whether the checker starts and stops the server.
func (s *server) owned() bool {
	return s.opts.Addr == ""
}

// open returns once the server takes connections.
func (s *server) open(ctx context.Context) (err error) {
	if !s.owned() {
		s.addr = s.opts.Addr
		if err := s.probe(ctx); err != nil {
			return &Failure{Problem: fmt.Sprintf("Cannot reach a server at %s: %v. Start it first, or give its folder instead of --addr.", s.addr, err)}
		}
		return nil
	}
	if s.opts.Dir != "" {
		if info, err := os.Stat(s.opts.Dir); err != nil || !info.IsDir() {
			return fmt.Errorf("%s is not a folder", s.opts.Dir)
		}
	}
	if s.temp, err = os.MkdirTemp("", "redigo-check"); err != nil {
		return err
	}
	if s.opts.Command == "" {
		if err := s.build(ctx); err != nil {
			return err
		}
	}
	err = s.start(ctx, nil)
	if failure := asFailure(err); failure != nil {
		if failure.crashedAt == nil {
			failure.Hint = notListening
		} else {
			failure.Hint = causeOfExit(s.process.Output(), false, failure)
		}
	}
	return err
}

func (s *server) close() {
	if s.process != nil {
		s.process.Kill()
	}
	if s.temp != "" {
		_ = os.RemoveAll(s.temp) // at worst, the system clears it later
	}
}

func (s *server) binary() string {
	return filepath.Join(s.temp, "server")
}

func (s *server) build(ctx context.Context) error {
	cmd := tree.Go(s.opts.Dir, "build", "-buildmode=exe", "-o", s.binary(), ".")
	cmd.Env = append(cmd.Env, "GOTMPDIR="+s.temp)
	p, err := process.Start(cmd)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, p.Kill)()
	if p.Wait().Success() {
		return nil
	}
	problem := fmt.Sprintf("The server in %s does not build.", s.opts.Dir)
	if _, err := os.Stat(filepath.Join(s.opts.Dir, "go.mod")); err != nil {
		problem += " There is no go.mod: give the folder that holds go.mod and main.go, or use --cmd for another language."
	}
	failure := &Failure{Problem: problem, outputOf: "go build", output: firstLines(p.Output())}
	if strings.Contains(p.Output(), "readSize redeclared") {
		failure.Hint = certain(keepsBlockingServer)
	}
	return failure
}

// command returns the server's command, and the time that it gets to listen.
func (s *server) command(flags []string) (*exec.Cmd, time.Duration) {
	if s.opts.Command == "" {
		cmd := s.limited(s.binary(), flags...)
		cmd.Dir = s.workDir
		return cmd, 2 * s.patience
	}
	script := strings.TrimSpace(s.opts.Command) + ` "$@"`
	cmd := s.limited("sh", append([]string{"-c", script, "sh"}, flags...)...)
	cmd.Dir = s.opts.Dir
	return cmd, 10 * s.patience // it may have to compile first
}

// limited returns a command that may open no more than maxFiles descriptors.
func (s *server) limited(name string, args ...string) *exec.Cmd {
	if s.maxFiles == 0 {
		return exec.Command(name, args...)
	}
	script := fmt.Sprintf(`ulimit -n %d && exec "$@"`, s.maxFiles)
	return exec.Command("sh", append([]string{"-c", script, "sh", name}, args...)...)
}

// start runs the server on a free port, and waits until it listens.
func (s *server) start(ctx context.Context, extra []string) (err error) {
	if s.addr, err = freeAddr(); err != nil {
		return err
	}
	return s.startOnSamePort(ctx, extra)
}

// startOnSamePort runs the server at s.addr, and waits until it listens.
func (s *server) startOnSamePort(ctx context.Context, extra []string) (err error) {
	_, port, _ := net.SplitHostPort(s.addr)
	flags := append([]string{"--port", port}, extra...)
	if s.workDir, err = os.MkdirTemp(s.temp, "run"); err != nil {
		return err
	}
	cmd, limit := s.command(flags)
	if s.process, err = process.Start(cmd); err != nil {
		return err
	}
	started := "The server was started with " + strings.Join(flags, " ")
	for deadline := time.Now().Add(limit); s.probe(ctx) != nil; {
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case s.process.ExitsWithin(10 * time.Millisecond):
			return s.startFailure(fmt.Sprintf("%s, and exited (%v) before it listened. It must accept these flags, and stay in the foreground.", started, cmd.ProcessState))
		case time.Now().After(deadline):
			return s.startFailure(fmt.Sprintf("%s, but after %v nothing listens on %s. Does it use the port that it is given?", started, limit, s.addr))
		}
	}
	return nil
}

func (s *server) startFailure(problem string) *Failure {
	f := &Failure{Problem: problem}
	f.addOutput(s.process.Output(), s.opts.Dir)
	return f
}

// restore replaces a server that a check has stopped or given other flags.
func (s *server) restore(ctx context.Context) error {
	if !s.disturbed {
		return nil
	}
	s.disturbed = false
	s.process.Kill()
	return s.start(ctx, nil)
}

// probe connects, and hangs up.
func (s *server) probe(ctx context.Context) error {
	dialer := net.Dialer{Timeout: s.patience}
	c, err := dialer.DialContext(ctx, "tcp", s.addr)
	if err == nil {
		c.Close()
	}
	return err
}

func freeAddr() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	defer listener.Close()
	return listener.Addr().String(), nil
}
