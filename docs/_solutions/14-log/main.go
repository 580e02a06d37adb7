// This is a Redis-compatible server, built one layer at a time.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"

	"myredis/server"
)

func main() {
	if err := run(parseFlags()); err != nil {
		log.Fatal(err)
	}
}

// parseFlags turns the command line into the server's settings.
func parseFlags() server.Config {
	cfg := server.DefaultConfig()
	flag.StringVar(&cfg.Bind, "bind", cfg.Bind, "`address` to listen on")
	flag.IntVar(&cfg.Port, "port", cfg.Port, "TCP `port` to listen on; 0 picks a free one")
	flag.IntVar(&cfg.ExpireSample, "expire-sample", cfg.ExpireSample, "`keys` checked in a round of active expiry")
	flag.IntVar(&cfg.ExpireThreshold, "expire-threshold", cfg.ExpireThreshold, "repeat while more than this `percentage` had expired")
	flag.DurationVar(&cfg.ExpireInterval, "expire-interval", cfg.ExpireInterval, "`time` between cycles of active expiry")
	flag.IntVar(&cfg.MaxKeys, "maxkeys", cfg.MaxKeys, "most `keys` to hold; 0 means no limit")
	flag.StringVar(&cfg.Policy, "maxmemory-policy", cfg.Policy, "`policy` at the limit: noeviction, allkeys-lru or volatile-lru")
	flag.StringVar(&cfg.AppendOnly, "appendonly", cfg.AppendOnly, "`yes` to log every change, or no")
	flag.StringVar(&cfg.AppendFsync, "appendfsync", cfg.AppendFsync, "`when` to sync the log: always, everysec or no")
	flag.StringVar(&cfg.Dir, "dir", cfg.Dir, "`directory` of the server's files")
	trace := flag.Bool("trace", false, "print what the event loop does")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q: see --help", flag.Arg(0))
	}
	if *trace {
		cfg.Trace = log.New(os.Stderr, "", log.Lmicroseconds)
	}
	return cfg
}

// run serves until SIGINT or SIGTERM arrives.
func run(cfg server.Config) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	srv, err := server.Listen(cfg)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("port %d is already in use: choose another with --port", cfg.Port)
	}
	if err != nil {
		return err
	}
	log.Printf("listening on %s", srv.Addr())
	return srv.Serve(ctx)
}
