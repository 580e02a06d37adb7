package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

// startFrom starts the program on a file, but in a place of its own.
func startFrom(t *testing.T, path string, flags ...string) *instance {
	return runIn(t, t.TempDir(), append([]string{path, "--dir", t.TempDir(), "--bind", "127.0.0.1"}, flags...)...)
}

func TestStockConfigurationStarts(t *testing.T) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		path := filepath.Join(filepath.Dir(peer.Server), "..", "etc", "redis.conf")
		if _, err := os.Stat(path); err != nil {
			t.Skip("this release came without an etc/redis.conf")
		}
		assert.Regexp(t, "PONG|NOAUTH", startFrom(t, path).Do("PING").Text)
	})
}

// rewrittenBy returns a file that a peer has rewritten after these requests.
func rewrittenBy(t *testing.T, peer servertest.Peer, requests ...string) (path string) {
	addr, port := spareAddr(t)
	path = confFile(t, "bind 127.0.0.1\nport "+port+"\n")
	cmd := exec.CommandContext(t.Context(), peer.Server, path)
	cmd.Dir = t.TempDir()
	process, err := servertest.Launch(t, cmd, regexp.MustCompile("Ready to accept connections"))
	require.NoError(t, err)
	defer process.Kill()
	servertest.Dial(t, addr).Must(append(requests, "CONFIG REWRITE")...)
	return path
}

// admitted returns those of the passwords that the server takes. It must ask for one.
func (in *instance) admitted(passwords ...string) (good []string) {
	c := servertest.Dial(in.t, in.Addr)
	require.Contains(in.t, c.Do("PING").Text, "NOAUTH")
	for _, password := range passwords {
		if c.Do("AUTH", password).Text == "OK" {
			good = append(good, password)
		}
	}
	return good
}

func TestFileThatAPeerHasRewrittenStarts(t *testing.T) {
	follow := "REPLICAOF " + runIn(t, t.TempDir()).hostAndPort()
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		assert.Equal(t, "PONG", startFrom(t, rewrittenBy(t, peer)).Do("PING").Text)

		c := startFrom(t, rewrittenBy(t, peer, follow, "CONFIG SET masterauth m", "CONFIG SET slowlog-max-len 7",
			"CONFIG SET slowlog-log-slower-than 8", "CONFIG SET requirepass a"))
		assert.Equal(t, []string{"a"}, c.admitted("", "a", "b"))
		c.Do("AUTH", "a")
		assert.Equal(t, []string{"slowlog-log-slower-than", "8", "slowlog-max-len", "7", "masterauth", "m"},
			c.Do("CONFIG", "GET", "slowlog-*", "masterauth").Strings())
		assert.Contains(t, c.Do("INFO", "replication").Text, "role:slave")

		rotated := rewrittenBy(t, peer, "CONFIG SET requirepass a", "ACL SETUSER default >b >c <a")
		assert.Equal(t, []string{"b", "c"}, startFrom(t, rotated).admitted("", "a", "b", "c"))
	})
}

func TestRequirepassReplacesTheUsersPasswordsOnceItIsSet(t *testing.T) {
	path := confFile(t, "user default on >a ~* &* +@all\n")
	assert.Equal(t, []string{"b"}, startFrom(t, path, "--requirepass", "b").admitted("a", "b"))

	c := startFrom(t, path)
	require.Equal(t, "OK", c.Do("AUTH", "default", "a").Text)
	assert.Regexp(t, `^user default on #ca978112\w{56} ~\* &\* \+@all$`, c.Do("ACL", "LIST").Strings()[0])
	require.Equal(t, "OK", c.Do("CONFIG", "REWRITE").Text)
	assert.Equal(t, []string{"a"}, startFrom(t, path).admitted("", "a", "b"))

	require.Equal(t, "OK", c.Do("CONFIG", "SET", "requirepass", "b").Text)
	assert.Equal(t, []string{"b"}, c.admitted("a", "b"))
	require.Equal(t, "OK", c.Do("CONFIG", "REWRITE").Text)
	assert.Equal(t, []string{"b"}, startFrom(t, path).admitted("a", "b"))
}

func TestDebianConfigurationStarts(t *testing.T) {
	const path = "/etc/redis/redis.conf"
	if _, err := os.ReadFile(path); err != nil {
		t.Skipf("Debian lets only root and the group redis read its file: %v", err)
	}
	assert.Regexp(t, "PONG|NOAUTH", startFrom(t, path).Do("PING").Text)
}
