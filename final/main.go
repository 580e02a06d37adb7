// Redigo is a Redis-compatible server.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"example.com/redigo/server"
)

func main() {
	tuneRuntime()
	slog.SetLogLoggerLevel(slog.LevelDebug) // the server filters by its loglevel
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

// run does what the command line asks for.
func run(args []string) error {
	opts, err := parseFlags(args)
	switch {
	case err != nil:
		return err
	case opts.help:
		fmt.Print(help())
		return nil
	case opts.version:
		fmt.Println(version())
		return nil
	}
	cfg, err := opts.configure(slog.Default())
	if err != nil {
		return err
	}
	return serve(cfg)
}

// serve runs a server until SIGINT, SIGTERM or the SHUTDOWN command stops it.
func serve(cfg server.Config) error {
	// A closed terminal or a broken pipe for the messages must not end the process unsaved.
	signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)

	// Listen may have a long log to replay. Ending the process in the middle of
	// that loses nothing, so a signal does not wait for it.
	var srv *server.Server
	listened := make(chan error, 1)
	go func() {
		var err error
		srv, err = server.Listen(cfg)
		listened <- err
	}()
	select {
	case <-signals:
		cfg.Log.Warn("stopped by a signal while starting")
		return nil
	case err := <-listened:
		if errors.Is(err, syscall.EADDRINUSE) {
			return fmt.Errorf("port %d is already in use: choose another with --port", cfg.Port)
		}
		if err != nil {
			return err
		}
	}
	cfg.Log.Info("listening on " + srv.Addr().String())
	go stopOnSignals(srv, signals)
	return srv.Serve(context.Background())
}

// stopOnSignals asks for a stop at every signal, since one may fail or be aborted.
// A second Ctrl-C ends the waiting. A second SIGTERM does not: supervisors often send
// one to the process and another to its group.
func stopOnSignals(srv *server.Server, signals <-chan os.Signal) {
	for received := range signals {
		if received == os.Interrupt {
			srv.Hurry()
		}
		srv.Shutdown()
	}
}
