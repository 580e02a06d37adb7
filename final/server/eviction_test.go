package server_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// limited starts a server with settings given as "name value name value".
func limited(t *testing.T, settings string) (*running, *servertest.Client) {
	cfg, words := server.Config{Settings: map[string]string{}}, strings.Fields(settings)
	for i := 0; i < len(words); i += 2 {
		cfg.Settings[words[i]] = words[i+1]
	}
	srv := start(t, cfg)
	return srv, srv.dial()
}

func TestTransactionIsRefusedAsAWhole(t *testing.T) {
	_, c := limited(t, "maxkeys 2")
	c.Do("SET", "a", "1")
	c.Send("MULTI\nSET b 1\nSET c 1\nEXEC\n")
	assert.Equal(t, []string{"OK", "QUEUED", "QUEUED"}, []string{c.Read().Text, c.Read().Text, c.Read().Text})
	assert.Contains(t, c.Read().Text, "OOM")
	expect(t, c, "CONFIG SET maxmemory 1", "+OK\r\n")
	c.Do("MULTI")
	assert.Contains(t, c.Do("SET", "/index", "HTTP/1.1").Text, "OOM", "which is no HTTP request")
	assert.Contains(t, c.Do("EXEC").Text, "EXECABORT")
}

func TestLoweredLimitIsReachedInTheBackground(t *testing.T) {
	_, c := limited(t, "maxmemory-policy allkeys-lru")
	repeat(t, c, 10_000, "SET %d v")
	c.Do("WATCH", "0")
	expect(t, c, "CONFIG SET maxkeys 2", "+OK\r\n")
	eventually(t, "two keys are left", func() bool { return info(t, c, "evicted_keys") == "9998" })
	expect(t, c, "EXISTS 9998 9999", ":2\r\n")
	c.Do("MULTI")
	expect(t, c, "EXEC", "*-1\r\n")
}
