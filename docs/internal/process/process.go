// Package process runs a server under test, so that nothing of it outlives the test.
package process

import (
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

// Process is a child in a process group of its own, so that whatever it starts
// (as "go run" and shell scripts do) ends with it.
type Process struct {
	cmd    *exec.Cmd
	output tail
	done   chan struct{} // closed when it has exited, and its group is killed
}

// Start starts cmd, and collects its output.
func Start(cmd *exec.Cmd) (*Process, error) {
	p := &Process{cmd: cmd, done: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.output, &p.output
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.WaitDelay = time.Second // a grandchild may hold the output open
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // the outcome is in cmd.ProcessState
		p.Signal(syscall.SIGKILL)
		close(p.done)
	}()
	return p, nil
}

// Signal signals the whole group.
func (p *Process) Signal(signal syscall.Signal) {
	select {
	case <-p.done: // the number may belong to another group by now
	default:
		_ = syscall.Kill(-p.cmd.Process.Pid, signal) // fails if none is left
	}
}

// ExitsWithin waits up to d, and reports whether the process has exited.
func (p *Process) ExitsWithin(d time.Duration) bool {
	select {
	case <-p.done:
		return true
	case <-time.After(d):
		return false
	}
}

// Stop signals the group, and reports whether the process exited within d.
func (p *Process) Stop(signal syscall.Signal, d time.Duration) bool {
	p.Signal(signal)
	return p.ExitsWithin(d)
}

// Kill ends the group at once, as kill -9 does.
func (p *Process) Kill() {
	p.Signal(syscall.SIGKILL)
	<-p.done
}

// Wait waits until the process has exited, and returns how it did.
func (p *Process) Wait() *os.ProcessState {
	<-p.done
	return p.cmd.ProcessState
}

// Output returns the end of what the group has printed.
func (p *Process) Output() string {
	return p.output.String()
}

// CPUTime returns the CPU time that the group has used so far.
func (p *Process) CPUTime() (time.Duration, error) {
	return groupCPUTime(p.cmd.Process.Pid)
}

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(p []byte) (int, error) {
	const kept = 64 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, p...)
	t.data = t.data[max(len(t.data)-kept, 0):]
	return len(p), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.data)
}
