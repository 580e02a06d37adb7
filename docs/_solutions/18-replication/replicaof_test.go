package main

import (
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReplicaFromTheStart(t *testing.T) {
	primary, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer primary.Close()
	addr := primary.Addr().String()
	c := startTwoKeyCache(t, "--dir", t.TempDir(), "--replicaof", strings.Replace(addr, ":", " ", 1))
	c.do("SET k v", "-READONLY")

	t.Log("a colon in place of the space is refused")
	p := redigo(t, "--port", "0", "--dir", t.TempDir(), "--replicaof", addr)
	p.await("replicaof")
	assert.Equal(t, 1, p.exitCode())
}
