// Ring spreads keys over several servers with go-redis's Ring, which needs no proxy.
//
//	go run ./docs/examples/ring 127.0.0.1:7001 127.0.0.1:7002 127.0.0.1:7003
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/redis/go-redis/v9"
)

const keys = 300

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: ring HOST:PORT...")
	}
	ring := newRing(os.Args[1:])
	defer ring.Close()
	if err := spread(context.Background(), ring, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// newRing returns a client that picks a server for each key. The choice depends
// on the key and the shards' names, and not on their addresses. So a server can
// move to another address and keep its keys.
func newRing(addrs []string) *redis.Ring {
	shards := make(map[string]string)
	for i, addr := range addrs {
		shards[fmt.Sprint("shard", i+1)] = addr
	}
	return redis.NewRing(&redis.RingOptions{
		Addrs: shards,
		// By default, the Ring gives the keys of a server that is down to the
		// others. Writes made there vanish when the server comes back. With
		// every server counted as up, those commands fail instead.
		HeartbeatFn: func(context.Context, *redis.Client) bool { return true },
	})
}

// spread stores some keys in one pipeline, and prints how many each server holds.
func spread(ctx context.Context, ring *redis.Ring, out io.Writer) error {
	pipe := ring.Pipeline()
	for i := range keys {
		pipe.Set(ctx, fmt.Sprint("ring:", i), i, 0)
	}
	if _, err := pipe.Exec(ctx); err != nil {
		return err
	}
	for _, shard := range ring.GetShardClients() {
		n, err := shard.DBSize(ctx).Result()
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s holds %d keys\n", shard.Options().Addr, n)
	}
	return nil
}
