package position

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/process"
	"example.com/redigo/docs/internal/tree"
)

var (
	// reachesOut matches commands that use the usual port, other processes or the learner's
	// own folder. They are left for the learner to run.
	reachesOut   = regexp.MustCompile(`myredis|docs/course|redis-(server|benchmark|sentinel)|\b(pkill|pgrep|lsof)\b|/tmp\b|go run \.\s`)
	outsideTools = regexp.MustCompile(`\b(nc|perl|redis-cli)\b`)
)

// Try runs the commands of the next tasks whose state is Unknown, on a copy of the
// learner's code, which must build. What is not settled when ctx ends stays Unknown.
func (p *Position) Try(ctx context.Context) {
	var trials sync.WaitGroup
	cut := make([]bool, len(p.tasks))
	for _, t := range p.Remaining() {
		if t.State != Unknown && !t.Optional {
			break
		}
		if i := slices.Index(p.tasks, t.Task); t.State == Unknown {
			trials.Go(func() {
				p.Progress[i].State = p.try(ctx, i)
				cut[i] = p.Progress[i].State == Unknown && ctx.Err() != nil
			})
		}
	}
	trials.Wait()
	p.markBehind(false)
	p.allowForCut(cut)
}

// allowForCut takes back each failure that stands before a trial that was cut short.
// A task's commands may show a fault that the later task, perhaps written, mends.
func (p *Position) allowForCut(cut []bool) {
	p.TimedOut = false
	for i, t := range p.Progress {
		if t.State == Failing && slices.Contains(cut[i:], true) {
			p.Progress[i].State, cut[i] = Unknown, true
		}
	}
	if left := p.Remaining(); left != nil {
		p.TimedOut = cut[slices.Index(p.tasks, left[0].Task)]
	}
}

// try counts a task as written only if its commands tell the learner's code from ours
// before the task. Some, such as a bare "go build", would pass with both.
func (p Position) try(ctx context.Context, i int) State {
	run, found := p.tasks[i].Run()
	if !found {
		return Unknown
	}
	for _, block := range append([]book.Block{run}, p.tasks[i].testsAfter(run)...) {
		switch passes, err := p.replay(ctx, block, p.files); {
		case err != nil:
			return Unknown
		case !passes:
			return Failing
		}
	}
	control, err := p.control(i, run)
	if err != nil {
		return Unknown
	}
	if passes, err := p.replay(ctx, run, control); err != nil || passes {
		return Unknown
	}
	return Written
}

// testsAfter returns the task's blocks that run our tests after run. A transcript
// alone can pass for the wrong reason, when an earlier task is not written.
func (t *Task) testsAfter(run book.Block) []book.Block {
	return slices.DeleteFunc(slices.Clone(t.Blocks), func(b book.Block) bool {
		return b.From <= run.From || !slices.Contains(b.Args, "tests")
	})
}

// control returns our code from before a task, with the tests that its commands run.
func (c *Chapter) control(i int, run book.Block) (tree.Tree, error) {
	files, errBefore := c.before(i)
	tests, err := c.before(i + 1)
	if slices.Contains(run.Args, "tests") {
		_, after := c.Modules()
		tests = maps.Clone(after)
	}
	maps.DeleteFunc(tests, func(path, _ string) bool { return !tree.IsTest(path) })
	maps.Copy(files, tests)
	return files, errors.Join(errBefore, err)
}

// replay reports whether a block's commands print what the chapter shows.
func (c *Chapter) replay(ctx context.Context, run book.Block, files tree.Tree) (bool, error) {
	exchanges, errParse := c.Exchanges(run)
	port, err := freePort()
	if err := errors.Join(errParse, err); err != nil {
		return false, err
	}
	script := book.Script(exchanges, port)
	if reachesOut.MatchString(script) {
		return false, errors.ErrUnsupported
	}
	dir, err := os.MkdirTemp("", "course")
	if err != nil {
		return false, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := errors.Join(files.Write(dir), writeTools(dir, script, port)); err != nil {
		return false, err
	}
	if run.Kind == "transcript" {
		server, err := serve(ctx, dir, port, run.Args[1:])
		if err != nil {
			return false, err
		}
		defer server.Kill()
	}
	output, err := runIn(ctx, dir, exec.Command("bash", "-c", script))
	outputs := strings.Split(strings.ReplaceAll(output, port, "6379"), book.Separator)
	passes := len(outputs) > len(exchanges)
	for i, e := range exchanges {
		passes = passes && e.Matches(outputs[i])
	}
	return passes, err
}

// toolsDir is first on the PATH of a replay. The go command passes over it.
const toolsDir = "_tools"

// writeTools makes sure that a script's programs exist. Its redis-cli finds the server
// on port, and prints as it does on a terminal.
func writeTools(dir, script, port string) error {
	if err := os.Mkdir(filepath.Join(dir, toolsDir), 0o755); err != nil {
		return err
	}
	for _, tool := range outsideTools.FindAllString(script, -1) {
		path, err := exec.LookPath(tool)
		if err == nil && tool == "redis-cli" {
			shim := fmt.Sprintf("#!/bin/sh\nexec %q -p %s --no-raw \"$@\"\n", path, port)
			err = os.WriteFile(filepath.Join(dir, toolsDir, tool), []byte(shim), 0o755)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// runIn runs cmd in the copy at dir, and returns its output. Only the end of ctx, or a failure to start, is an error.
func runIn(ctx context.Context, dir string, cmd *exec.Cmd) (string, error) {
	tools := filepath.Join(dir, toolsDir)
	cmd.Dir, cmd.Env = dir, append(tree.Env(), "PATH="+tools+":"+os.Getenv("PATH"), "GOTMPDIR="+tools)
	p, err := process.Start(cmd)
	if err != nil {
		return "", err
	}
	defer context.AfterFunc(ctx, p.Kill)()
	p.Wait()
	return p.Output(), ctx.Err()
}

// serve builds and starts the server in dir, and waits until it listens.
func serve(ctx context.Context, dir, port string, flags []string) (*process.Process, error) {
	binary := filepath.Join(dir, toolsDir, "server")
	if _, err := runIn(ctx, dir, exec.Command("go", "build", "-o", binary, ".")); err != nil {
		return nil, err
	}
	cmd := exec.Command(binary, append([]string{"--port", port}, flags...)...)
	cmd.Dir = dir
	server, err := process.Start(cmd)
	if err != nil {
		return nil, err
	}
	for ctx.Err() == nil && !server.ExitsWithin(10*time.Millisecond) {
		if conn, err := net.Dial("tcp", "127.0.0.1:"+port); err == nil {
			conn.Close()
			return server, nil
		}
	}
	server.Kill()
	return nil, errors.New("the server does not listen")
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	defer listener.Close()
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, err
}
