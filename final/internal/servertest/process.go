package servertest

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

// Process is a server that runs as a program of its own, so a test can kill it.
type Process struct {
	Addr string

	cmd    *exec.Cmd
	output Transcript
	ended  chan struct{}
}

// Launch starts cmd and waits until its output matches ready. If ready has a
// group, that is the server's address. The process is killed when the test ends.
func Launch(t testing.TB, cmd *exec.Cmd, ready *regexp.Regexp) (*Process, error) {
	t.Helper()
	p := &Process{cmd: cmd, ended: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.output, &p.output
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // being killed is its usual end
		close(p.ended)
	}()
	t.Cleanup(p.Kill)

	watchdog := time.AfterFunc(timeout, p.Kill)
	defer watchdog.Stop()
	return p, p.await(ready)
}

func (p *Process) await(ready *regexp.Regexp) error {
	for {
		if match := ready.FindStringSubmatch(p.Output()); match != nil {
			p.Addr = strings.Join(match[1:], "")
			return nil
		}
		select {
		case <-p.ended:
			return fmt.Errorf("%s did not start:\n%s", p.cmd.Path, p.Output())
		case <-time.After(time.Millisecond):
		}
	}
}

// Kill is kill -9. It returns once the process and any that it forked have ended.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.ended
}

// Wait returns the exit status once the process has ended. If that takes too long, it kills it.
func (p *Process) Wait() int {
	watchdog := time.AfterFunc(timeout, p.Kill)
	defer watchdog.Stop()
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}

// Output returns all that the process has printed.
func (p *Process) Output() string { return p.output.String() }

// Transcript is text that one goroutine may write while another reads it.
type Transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

// Write adds p to the text.
func (t *Transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *Transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}
