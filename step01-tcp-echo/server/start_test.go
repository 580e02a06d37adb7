package server_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/step01-tcp-echo/server"
)

// start serves on a free port until the test ends, and returns the address.
func start(t *testing.T, cfg server.Config) string {
	t.Helper()
	skipIfStalled(t)
	cfg.Port = 0
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	done := make(chan error, 1)
	go func() { done <- srv.Serve() }()
	t.Cleanup(func() {
		assert.NoError(t, srv.Close())
		select {
		case err := <-done:
			assert.NoError(t, err, "Serve should return nil after Close")
		case <-time.After(patience):
			t.Error("Serve did not return after Close")
		}
	})
	return srv.Addr().String()
}
