package bench

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
)

// Contender is a server that takes part in a run.
type Contender struct {
	Name    string // a peer's has its version, as in "Valkey 9.1.0"
	Program Program
}

// Stage is the servers of a run, and the machine that they run on.
type Stage struct {
	Contenders []Contender // ours, and then its peers
	Cores      Cores
	Pinning    string // says what Cores means
	Hardware   string
}

// Names returns the name of each contender.
func (s Stage) Names() (names []string) {
	for _, c := range s.Contenders {
		names = append(names, c.Name)
	}
	return names
}

// Prepare finds the peers, and builds our server in the folder temp unless it is built already.
func (o Options) Prepare(ctx context.Context, temp string) (Stage, error) {
	peers, err := FindPeers(ctx, o.Peers)
	if err != nil {
		return Stage{}, err
	}
	program, err := o.program(ctx, temp)
	if err != nil {
		return Stage{}, err
	}
	s := Stage{
		Contenders: append([]Contender{{o.Name, slices.Concat(program, o.Flags)}}, peers...),
		Pinning:    "Servers pinned to one core, load to another.",
	}
	s.Hardware = Hardware(ctx, s.Names()[1:]...)
	if s.Cores, err = FindCores(); err != nil {
		s.Pinning = fmt.Sprintf("Not pinned to cores, so expect more noise: %v.", err)
	}
	fmt.Fprintln(o.Progress, s.Pinning)
	return s, nil
}

func (o Options) program(ctx context.Context, temp string) (Program, error) {
	if o.Server != "" {
		path, err := locate(o.Server)
		return Program{path}, err
	}
	fmt.Fprintln(o.Progress, "Building", o.Dir)
	return Build(ctx, o.Dir, temp)
}

// locate returns a program's absolute path, since a server runs in a folder of its own.
func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// FindPeers identifies the given programs, or else those of Redis and Valkey that are on PATH.
func FindPeers(ctx context.Context, programs []string) (peers []Contender, err error) {
	if len(programs) == 0 {
		programs = slices.DeleteFunc([]string{"redis-server", "valkey-server"}, func(name string) bool {
			_, err := locate(name)
			return err != nil
		})
	}
	if len(programs) == 0 {
		return nil, errors.New("neither redis-server nor valkey-server is installed: name a server with --peer")
	}
	for _, program := range programs {
		path, err := locate(program)
		if err != nil {
			return nil, err
		}
		peer := Contender{Name: peerName(ctx, path), Program: slices.Concat(Program{path}, Redis[1:])}
		if peer.Name == "" {
			return nil, fmt.Errorf("%s --version does not name a Redis or Valkey server", program)
		}
		// Valkey installs itself as redis-server too.
		if !slices.ContainsFunc(peers, func(c Contender) bool { return c.Name == peer.Name }) {
			peers = append(peers, peer)
		}
	}
	return peers, nil
}

var versionLine = regexp.MustCompile(`^(\w+) server v=(\S+)`)

// peerName returns a name such as "Redis 8.8.0", or "" if the program gives none.
func peerName(ctx context.Context, program string) string {
	match := versionLine.FindStringSubmatch(output(ctx, program, "--version"))
	if match == nil {
		return ""
	}
	return match[1] + " " + match[2]
}
