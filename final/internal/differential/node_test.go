package differential

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// beServer is the environment variable that makes the test program a server.
const beServer = "DIFFERENTIAL_BE_SERVER"

var childReady = regexp.MustCompile(`serving on (\S+)\n`)

// serveAsChild runs a server with the given "--name value" pairs. It ends with
// its parent, which holds the other end of its standard input.
func serveAsChild(args []string) error {
	settings := map[string]string{}
	for setting := range slices.Chunk(args, 2) {
		settings[strings.TrimPrefix(setting[0], "--")] = setting[1]
	}
	srv, err := server.Listen(server.Config{Settings: settings, Log: slog.Default()})
	if err != nil {
		return err
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}()
	fmt.Println("serving on", srv.Addr())
	return srv.Serve(context.Background())
}

func launchRedigo(t *testing.T, args ...string) *servertest.Process {
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env = append(os.Environ(), beServer+"=1")
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	p, err := servertest.Launch(t, cmd, childReady)
	require.NoError(t, err)
	return p
}

// A program is what a node runs.
type program string

const (
	runsRedigo      program = "Redigo"
	runsRedis       program = "Redis"
	runsRedisOnDisk program = "Redis via disk" // sends a snapshot with its length first, and no end mark
)

// A node is one server of a cluster. Its directory outlives its process.
type node struct {
	*servertest.Process
	*servertest.Client

	t       *testing.T
	name    string
	program program
	peer    servertest.Peer // the release, if the program is Redis
	dir     string
	logged  bool
	running bool

	upstream *node // whom it follows; nil for a primary
	link     *link
}

// start runs the node's program on what its directory holds.
func (n *node) start() {
	args := []string{
		"--dir", n.dir, "--dbfilename", "dump.rdb", "--appendonly", yesOrNo(n.logged), "--appendfsync", "no",
		"--repl-backlog-size", strconv.Itoa(backlogSize),
		"--repl-ping-replica-period", "3600", "--repl-timeout", "7200", // a ping would move the offset during a switch
	}
	if n.upstream != nil {
		args = append(args, "--replicaof", "127.0.0.1 "+n.link.port())
	}
	if n.program == runsRedigo {
		n.Process = launchRedigo(n.t, args...)
	} else {
		n.Process = n.peer.Launch(n.t, append(args, "--hz", "50",
			"--repl-diskless-sync", yesOrNo(n.program == runsRedis), "--repl-diskless-sync-delay", "0")...)
	}
	n.Client, n.running = servertest.Dial(n.t, n.Addr), true
}

func yesOrNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// follow makes n a replica of upstream, over a new link that passes so many bytes.
func (n *node) follow(upstream *node, bytes int) {
	n.upstream, n.link = upstream, newLink(n.t, upstream.Addr, bytes)
	n.must("REPLICAOF", "127.0.0.1", n.link.port())
}

func (n *node) promote() {
	n.must("REPLICAOF", "NO", "ONE")
	n.upstream, n.link = nil, nil
}

// must sends a command that has to succeed.
func (n *node) must(cmd ...string) {
	r := n.Do(cmd...)
	require.NotEqual(n.t, servertest.Error, r.Kind, "%s answers %.40q with %v", n.name, cmd, r)
}

// info returns the fields of one section of INFO.
func (n *node) info(section string) map[string]string {
	fields := map[string]string{}
	for line := range strings.Lines(n.Do("INFO", section).Text) {
		if name, value, ok := strings.Cut(strings.TrimSpace(line), ":"); ok {
			fields[name] = value
		}
	}
	return fields
}

func (n *node) number(section, field string) int {
	value, err := strconv.Atoi(n.info(section)[field])
	require.NoError(n.t, err, "%s in the INFO of %s", field, n.name)
	return value
}

// position says which history the node has, and how much of it.
func (n *node) position() string {
	info := n.info("replication")
	return info["master_replid"] + " " + info["master_repl_offset"]
}

func (n *node) linkIsUp() bool { return n.info("replication")["master_link_status"] == "up" }

// keyCounts counts the keys in each database, with those that have expired but are still held.
func (n *node) keyCounts() map[string]string {
	counts := n.info("keyspace")
	for db, line := range counts {
		counts[db], _, _ = strings.Cut(line, ",avg_ttl")
	}
	return counts
}
