package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"syscall"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/sweep"
)

var benchCommand = command{
	name:    "bench",
	usage:   "[DIR] [--sweep] [--peer PROGRAM]... [--server PROGRAM] [--keys N] [--rounds N] [--only REGEXP] [--markdown] [--chart FILE.svg]",
	summary: "Measure the final server, or yours, beside Redis and Valkey.",
	help: `
It builds the Go module in DIR (or else final), starts it and its peers on free
loopback ports, loads them with the same keys, and drives them in turns with
redis-benchmark. It prints median ratios to each row's better peer, p99 latency,
the server's CPU time for each request, resident memory, and the time to save, to
load and to sync a replica. Rows whose commands or flags the server lacks are skipped.
A full run takes several minutes, and wants a quiet machine. An error reply fails it.

With --sweep, it times every data command instead, on small, middling and large
values, in about three minutes. It prints the CPU time for each request, worst ratio
first, then the costs that grow faster than a peer's, and the geometric mean. A row's
name is family/commands/size, such as 'hash/HGET k <f>/100x50' for 100 fields of 50
bytes. The sweep needs final, or a server with all of final's commands and flags.

  --peer PROGRAM    a server to compare with; repeat it for several (default:
                    redis-server and valkey-server, whichever are on PATH)
  --server PROGRAM  measure this build of final, and build nothing
  --keys N          keys loaded beforehand (default 1000000)
  --rounds N        turns that each server gets at each rate (default 5; in a sweep, 3)
  --only REGEXP     measure only the rows whose names match, in any case; the long
                    rows "and back" (the longest pause on the way to --keys keys
                    and back) and "evicting" run only when chosen this way
  --markdown        print the table as Markdown, with the hardware
  --chart FILE.svg  also draw the ratios of the rates

Examples:
  go run ./docs/course bench
  go run ./docs/course bench ../myredis --only 'pipeline 16|memory'
  go run ./docs/course bench --only 'save|snapshot|sync|replica'
  go run ./docs/course bench --only 'and back' --keys 10000000
  go run ./docs/course bench --sweep --only '^zset/.*/1000x8$'
  go run ./docs/course bench --sweep --peer redis-server --peer ../valkey/src/valkey-server`,
	run: runBench,
}

const maxBenchKeys, maxBenchRounds = 100_000_000, 100

// benchRequest is a parsed command line.
type benchRequest struct {
	opts     bench.Options
	sweep    bool
	markdown bool
	chart    string
}

func runBench(args []string) error {
	req, err := parseBench(args)
	if err != nil {
		return fmt.Errorf("%w: %w", errUsage, err)
	}
	if req.opts.Dir == "" {
		root, err := catalog.Root()
		if err != nil {
			return err
		}
		req.opts.Dir, req.opts.Name = filepath.Join(root, "final"), "Redigo"
		req.opts.Flags = bench.NoSavePoints
	}
	req.opts.Progress = os.Stderr
	// As in runCheck, we must outlive every signal, to stop the servers.
	ctx, stop := signal.NotifyContext(context.Background(),
		os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	if req.sweep {
		err = req.runSweep(ctx)
	} else {
		err = req.runRows(ctx)
	}
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

func (req benchRequest) runSweep(ctx context.Context) error {
	report, err := sweep.Run(ctx, req.opts)
	if err != nil {
		return err
	}
	req.print(report.Text(), report.Markdown())
	return report.Err()
}

func (req benchRequest) print(text, markdown string) {
	fmt.Fprintln(os.Stderr)
	if req.markdown {
		text = markdown
	}
	fmt.Print(text)
}

func (req benchRequest) runRows(ctx context.Context) error {
	report, err := bench.Run(ctx, req.opts)
	if err != nil {
		return err
	}
	req.print(report.Text(), report.Markdown())
	if req.chart == "" {
		return nil
	}
	svg, err := report.Chart()
	if err != nil {
		return err
	}
	return os.WriteFile(req.chart, []byte(svg), 0o644)
}

func parseBench(args []string) (benchRequest, error) {
	req := benchRequest{opts: bench.Defaults()}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.IntVar(&req.opts.Keys, "keys", req.opts.Keys, "")
	flags.IntVar(&req.opts.Rounds, "rounds", req.opts.Rounds, "")
	flags.BoolVar(&req.sweep, "sweep", false, "")
	flags.StringVar(&req.opts.Server, "server", "", "")
	flags.Func("peer", "", func(program string) error {
		req.opts.Peers = append(req.opts.Peers, program)
		return nil
	})
	flags.BoolVar(&req.markdown, "markdown", false, "")
	flags.StringVar(&req.chart, "chart", "", "")
	flags.Func("only", "", func(pattern string) (err error) {
		req.opts.Only, err = regexp.Compile("(?i)" + pattern)
		return err
	})
	if err := flags.Parse(args); err != nil {
		return req, err
	}
	if flags.NArg() > 0 { // package flag stops at the first word that is no flag
		req.opts.Dir, req.opts.Name = flags.Arg(0), "Yours"
		if err := flags.Parse(flags.Args()[1:]); err != nil {
			return req, err
		}
	}
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	if req.sweep {
		req.opts.RunTime = sweep.RoundTime
		if !given["rounds"] {
			req.opts.Rounds = sweep.Rounds
		}
	}
	switch {
	case req.sweep && (given["keys"] || given["chart"]):
		return req, errors.New("--sweep has sizes of its own and no chart: leave out --keys and --chart")
	case req.opts.Server != "" && req.opts.Dir != "":
		return req, errors.New("give a folder or --server, not both")
	case flags.NArg() > 0:
		return req, errors.New("give one folder at most")
	case req.opts.Keys < 1 || req.opts.Keys > maxBenchKeys:
		return req, fmt.Errorf("--keys must be from 1 to %d", maxBenchKeys)
	case req.opts.Rounds < 1 || req.opts.Rounds > maxBenchRounds:
		return req, fmt.Errorf("--rounds must be from 1 to %d", maxBenchRounds)
	case req.chart != "" && filepath.Ext(req.chart) != ".svg":
		return req, fmt.Errorf("--chart needs a name that ends in .svg, not %q", req.chart)
	}
	return req, nil
}
