package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

var peerVersion = regexp.MustCompile(`^(\w+) server v=([\d.]+)`)

// EachPeer runs a subtest for every installed release of Redis or Valkey: the one
// first on PATH, and those in the directories that REDIGO_PEERS lists in the manner
// of PATH. bin is the directory of the release's redis-server and redis-cli.
func EachPeer(t *testing.T, test func(t *testing.T, bin string)) {
	t.Helper()
	onPath := filepath.Dir(Need(t, "redis-server"))
	seen := map[string]bool{}
	for _, bin := range append([]string{onPath}, filepath.SplitList(os.Getenv("REDIGO_PEERS"))...) {
		out, err := exec.CommandContext(t.Context(), filepath.Join(bin, "redis-server"), "--version").Output()
		require.NoError(t, err, bin)
		match := peerVersion.FindStringSubmatch(string(out))
		require.NotNil(t, match, "redis-server --version printed %q in %s", out, bin)
		if release := match[1] + "-" + match[2]; !seen[release] {
			seen[release] = true
			t.Run(release, func(t *testing.T) { test(t, bin) })
		}
	}
}
