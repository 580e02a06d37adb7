//go:build tidy

// Package docs is never built. Its imports keep `go mod tidy` from dropping the
// libraries of the directories that go.mod tells it to ignore.
package docs

import (
	_ "github.com/go-redsync/redsync/v4"
	_ "github.com/redis/go-redis/v9"
	_ "github.com/redis/rueidis"
)
