package admin

import (
	"crypto/rand"
	"encoding/hex"
	"runtime"
)

// redisVersion is the release whose behaviour we follow. Clients choose their
// commands by it.
const redisVersion = "7.0.15"

// identity tells one run of a server from another.
type identity struct {
	runID   string
	started int64
}

func newIdentity(now int64) identity {
	var id [20]byte
	_, _ = rand.Read(id[:]) // never fails
	return identity{hex.EncodeToString(id[:]), now}
}

// pollerName returns the system call that the event loop waits in.
func pollerName() string {
	if runtime.GOOS == "linux" {
		return "epoll"
	}
	return "kqueue"
}
