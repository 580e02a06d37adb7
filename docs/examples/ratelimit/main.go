// Ratelimit lets each visitor in three times a minute. It uses go-redis with its
// default options, and needs only the commands of chapters 1 to 7.
//
//	go run ./docs/examples/ratelimit 127.0.0.1:6379 ada ada ada ada bob
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/redis/go-redis/v9"
)

// A visitor may come limit times in a window, which starts with their first visit.
const (
	limit  = 3
	window = time.Minute
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("ratelimit: ")
	if len(os.Args) < 3 {
		log.Fatal("usage: ratelimit HOST:PORT VISITOR...")
	}
	client := redis.NewClient(&redis.Options{Addr: os.Args[1]})
	defer client.Close()
	for _, visitor := range os.Args[2:] {
		visits, err := countVisit(context.Background(), client, visitor)
		if err != nil {
			log.Fatal(err)
		}
		verdict := "welcome"
		if visits > limit {
			verdict = "try again later"
		}
		fmt.Printf("%s, visit %d: %s\n", visitor, visits, verdict)
	}
}

// countVisit records a visit, and returns how many the visitor has made in this window.
func countVisit(ctx context.Context, client *redis.Client, visitor string) (int64, error) {
	key := "visits:" + visitor
	pipe := client.Pipeline()
	visits := pipe.Incr(ctx, key)
	// NX keeps later visits from moving the deadline. Every visit sends it, so
	// a counter still gets its deadline if a program crashed before this command.
	pipe.ExpireNX(ctx, key, window)
	_, err := pipe.Exec(ctx)
	return visits.Val(), err
}
