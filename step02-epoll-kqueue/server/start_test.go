package server_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/step02-epoll-kqueue/server"
)

// start serves on a free port until the test ends, and returns the address.
func start(t *testing.T, cfg server.Config) string {
	t.Helper()
	skipIfStalled(t)
	cfg.Port = 0
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	done := make(chan error, 1)
	go func() { done <- srv.Serve(t.Context()) }()
	t.Cleanup(func() { awaitServe(t, done) })
	return srv.Addr().String()
}

// awaitServe waits for the result of a Serve whose context is done.
func awaitServe(t *testing.T, done <-chan error) {
	t.Helper()
	select {
	case err := <-done:
		assert.NoError(t, err, "Serve should return nil once its context is done")
	case <-time.After(patience):
		stalled.Store(true)
		t.Error("Serve did not return when its context was done: is the poller woken, or is the loop stuck?")
	}
}
