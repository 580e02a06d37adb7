package servertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// PeersVariable names the environment variable that lists further installations
// of Redis and Valkey, as directories in the manner of PATH.
const PeersVariable = "REDIGO_PEERS"

// A Peer is one installed release of Redis or Valkey.
type Peer struct {
	Server  string // the path of its redis-server
	Valkey  bool
	Version string // such as "7.0.15"
}

// String gives a name such as "redis-7.0.15".
func (p Peer) String() string {
	if p.Valkey {
		return "valkey-" + p.Version
	}
	return "redis-" + p.Version
}

// AtLeast reports whether the peer's version is major.minor or later.
// Valkey goes on from Redis 7.2, so beyond that, look at p.Valkey too.
func (p Peer) AtLeast(major, minor int) bool {
	var have []int
	for part := range strings.SplitSeq(p.Version, ".") {
		n, _ := strconv.Atoi(part) // the pattern peerVersion lets only digits in
		have = append(have, n)
	}
	return slices.Compare(have, []int{major, minor}) >= 0
}

// Program returns the path of a program that came with the peer, such as redis-cli.
func (p Peer) Program(name string) string {
	return filepath.Join(filepath.Dir(p.Server), name)
}

var peerVersion = regexp.MustCompile(`^(\w+) server v=([\d.]+)`)

func identify(t testing.TB, server string) Peer {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), server, "--version").Output()
	require.NoError(t, err, server)
	match := peerVersion.FindStringSubmatch(string(out))
	require.NotNil(t, match, "%s --version printed %q", server, out)
	return Peer{Server: server, Valkey: match[1] == "Valkey", Version: match[2]}
}

// PeerOnPath returns the redis-server that comes first on PATH, whichever release that is.
func PeerOnPath(t testing.TB) Peer {
	t.Helper()
	return identify(t, Need(t, "redis-server"))
}

// Peers returns the redis-server on PATH and those under PeersVariable, each release once.
func Peers(t testing.TB) []Peer {
	t.Helper()
	found := []Peer{PeerOnPath(t)}
	for _, dir := range filepath.SplitList(os.Getenv(PeersVariable)) {
		peer := identify(t, filepath.Join(dir, "redis-server"))
		if !slices.ContainsFunc(found, func(p Peer) bool { return p.String() == peer.String() }) {
			found = append(found, peer)
		}
	}
	return found
}

// EachPeer runs a subtest for every installed release.
func EachPeer(t *testing.T, test func(t *testing.T, peer Peer)) {
	t.Helper()
	for _, peer := range Peers(t) {
		t.Run(peer.String(), func(t *testing.T) { test(t, peer) })
	}
}

// NeedPeer returns one release, named as in "redis-7.0.15" or "valkey-9". Where
// that is missing it skips the test, or fails it when CI is set.
func NeedPeer(t testing.TB, release string) Peer {
	t.Helper()
	for _, peer := range Peers(t) {
		if strings.HasPrefix(peer.String()+".", release+".") {
			return peer
		}
	}
	missing(t, release+" is neither first on PATH nor in "+PeersVariable)
	return Peer{}
}
