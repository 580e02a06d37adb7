// Package testenv gives the course's tests what they need from outside.
package testenv

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
)

// Root returns the repository's root.
func Root(t testing.TB) string {
	t.Helper()
	root, err := catalog.Root()
	require.NoError(t, err)
	return root
}

// Need returns the path of an outside program, or calls Missing.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program)
	}
	return path
}

// Missing skips a test that lacks something, or fails it when CI is set: there
// a skip goes unseen.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed", what)
}

// Slow skips a test unless CI is set. It is for those that take many seconds, mostly
// because they build versions of the learner's server.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("CI") == "" {
		t.Skip("this test is slow: set CI=true to run it")
	}
}
