package chaos

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/docs/internal/disk"
	"example.com/redigo/docs/internal/process"
)

// node is a server under test, with the directory that outlasts its restarts.
type node struct {
	r       *round
	dir     string
	addr    string
	process *process.Process // nil while it is down on purpose
	disk    *disk.Disk       // nil if its file operations are not recorded
	control *conn            // for the checker's own questions
	// answeredAt is how far the disk had got when the latest reply arrived. A power
	// cut at that instant must keep what that reply has promised.
	answeredAt disk.Instant
}

func (r *round) newNode() *node {
	dir, err := os.MkdirTemp(r.dir, "data")
	r.check(err)
	dir, err = filepath.EvalSymlinks(dir) // on a Mac, the temporary directory is behind one
	r.check(err)
	n := &node{r: r, dir: dir}
	r.nodes = append(r.nodes, n)
	return n
}

// freePort returns a port below those that the kernel hands out, so that none of the
// many outgoing connections takes it before the server does.
func freePort() (string, error) {
	const first, count = 10_000, 10_000
	for range 100 {
		port := strconv.Itoa(first + rand.IntN(count))
		if listener, err := net.Listen("tcp", "127.0.0.1:"+port); err == nil {
			return port, listener.Close()
		}
	}
	return "", errors.New("no port is free")
}

// start runs the server on its directory, and waits until it answers.
func (n *node) start(flags []string) {
	if err := n.tryStart(n.r.subject.withDir(n, flags)); err != nil {
		n.r.check(n.r.ctx.Err())
		n.r.failf(Starts, "The server %v.", err)
	}
	n.control = n.dial()
	loaded := n.r.await(func() bool { return !strings.HasPrefix(n.control.ask("PING").Raw, "-LOADING") })
	if !loaded {
		n.r.failf(Starts, "The server is still loading its files after %v.", n.r.pace.patience)
	}
}

// tryStart runs the server, and waits until it listens.
func (n *node) tryStart(flags []string) error {
	port, err := freePort()
	n.r.check(err)
	n.addr, n.answeredAt = "127.0.0.1:"+port, 0
	cmd := n.r.subject.Command(n.dir, slices.Concat([]string{"--port", port}, flags))
	if n.r.subject.Recorded {
		n.disk, err = disk.Record(n.dir)
		n.r.check(err)
		cmd.Env = append(cmd.Environ(), n.disk.Env())
	}
	n.process, err = process.Start(cmd)
	n.r.check(err)
	limit := max(n.r.subject.StartTime, n.r.pace.patience)
	for end := time.Now().Add(limit); time.Now().Before(end) && n.r.ctx.Err() == nil; {
		if n.process.ExitsWithin(time.Millisecond) {
			return errors.New("does not start")
		}
		if probe, err := net.DialTimeout("tcp", n.addr, limit); err == nil {
			return probe.Close()
		}
	}
	return fmt.Errorf("does not listen after %v", limit)
}

func (n *node) dial() *conn {
	return n.r.dial(n.addr, n)
}

// kill is kill -9.
func (n *node) kill() {
	if n.process != nil {
		n.process.Kill()
		n.process = nil
	}
}

func (n *node) now() disk.Instant {
	if n.disk == nil {
		return 0
	}
	now, err := n.disk.Now()
	n.r.check(err)
	return now
}

func (n *node) answered() {
	n.answeredAt = n.now()
}

func (n *node) files() []disk.File {
	if n.disk == nil {
		return nil
	}
	files, err := n.disk.Files()
	n.r.check(err)
	return files
}

// info returns a field of INFO, or "".
func (n *node) info(section, field string) string {
	_, rest, _ := strings.Cut(n.control.ask("INFO", section).Text, "\n"+field+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// requireRest requires that the server come to rest. One quiet window is enough. A
// server that spins on a busy machine gets only a share of a core, so the bar is low.
func (n *node) requireRest() {
	window := 30 * time.Millisecond
	var used time.Duration
	rests := n.r.await(func() bool {
		before, errBefore := n.process.CPUTime()
		n.r.sleep(window)
		after, err := n.process.CPUTime()
		used = after - before
		if errBefore != nil || err != nil || used <= window/20 {
			return true
		}
		window = min(2*window, 400*time.Millisecond)
		return false
	})
	if !rests {
		n.r.failf(Rests, "With nothing to do, the server used %v of CPU time in %v.", used.Round(time.Millisecond), window)
	}
}
