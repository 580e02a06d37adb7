package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/redigotest"
)

func startServers(t *testing.T) []string {
	return []string{redigotest.Start(t).Addr(), redigotest.Start(t).Addr(), redigotest.Start(t).Addr()}
}

func TestEachKeyIsOnOneServer(t *testing.T) {
	addrs := startServers(t)
	ring := newRing(addrs)
	defer ring.Close()
	var out strings.Builder
	require.NoError(t, spread(t.Context(), ring, &out))

	total := 0
	for _, addr := range addrs {
		client := redis.NewClient(&redis.Options{Addr: addr})
		defer client.Close()
		share := int(client.DBSize(t.Context()).Val())
		assert.Greater(t, share, keys/6)
		assert.Contains(t, out.String(), fmt.Sprintf("%s holds %d keys\n", addr, share))
		total += share
	}
	assert.Equal(t, keys, total)
	for i := range keys {
		assert.Equal(t, fmt.Sprint(i), ring.Get(t.Context(), fmt.Sprint("ring:", i)).Val())
	}
}

func TestTagKeepsKeysTogether(t *testing.T) {
	ring := newRing(startServers(t))
	defer ring.Close()
	names := []string{"{cart}:a", "{cart}:b", "{cart}:c", "{cart}:d"}
	_, err := ring.TxPipelined(t.Context(), func(tx redis.Pipeliner) error {
		for _, name := range names {
			tx.SAdd(t.Context(), name, name)
		}
		return nil
	})
	require.NoError(t, err)
	assert.ElementsMatch(t, names, ring.SUnion(t.Context(), names...).Val())
}
