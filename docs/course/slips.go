package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/slips"
)

var slipsCommand = command{
	name:    "slips",
	usage:   "[--seed S] [--count K] [--parallel P] [--own] [N...]",
	summary: "For authors: measure the checker with random mistakes.",
	help: `
A slip is the loss of one statement, or of one operand of && or ||, in the code
that a chapter adds or changes. This draws slips that compile from the chapters N,
or else from all, runs check on each, and says which it caught and which it missed.

  --seed S      chooses the sample (default 1)
  --count K     the size of the sample (default 20)
  --parallel P  how many slips are checked at once (default 6)
  --own         run only the checks that the slip's chapter adds, which is quicker

Example:
  go run ./docs/course slips --seed 7 --count 30 9 10`,
	run: func(args []string) error {
		// The servers are in process groups of their own, so we must outlive a signal to stop them.
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		// Each slip has a directory of its own. Only with this flag do they share the build cache.
		if err := os.Setenv("GOFLAGS", os.Getenv("GOFLAGS")+" -trimpath"); err != nil {
			return err
		}
		return runSlips(ctx, os.Stdout, args)
	},
}

func runSlips(ctx context.Context, out io.Writer, args []string) error {
	opts, chapters, err := parseSlips(args)
	if err != nil {
		return fmt.Errorf("%w: %w", errUsage, err)
	}
	root, err := catalog.Root()
	if err != nil {
		return err
	}
	var population []slips.Slip
	for _, chapter := range chapters {
		found, err := slips.InChapter(root, chapter.Number)
		if err != nil {
			return err
		}
		population = append(population, found...)
	}
	fmt.Fprintf(out, "Drawing %d of %d slips, with seed %d.\n\n", opts.Count, len(population), opts.Seed)
	var tally slips.Tally
	err = slips.Measure(ctx, population, opts, func(r slips.Result) {
		tally.Add(r)
		fmt.Fprintln(out, r)
	})
	if err == nil {
		fmt.Fprintf(out, "\n%v\n", tally)
	}
	return err
}

func parseSlips(args []string) (opts slips.Options, chapters []catalog.Chapter, err error) {
	flags := flag.NewFlagSet("slips", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Uint64Var(&opts.Seed, "seed", 1, "")
	flags.IntVar(&opts.Count, "count", 20, "")
	flags.IntVar(&opts.Parallel, "parallel", 6, "")
	flags.BoolVar(&opts.OwnChecks, "own", false, "")
	for { // package flag stops at the first word that is no flag
		if err := flags.Parse(args); err != nil {
			return opts, nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		chapter, err := catalog.Find(flags.Arg(0))
		if err != nil {
			return opts, nil, err
		}
		chapters, args = append(chapters, chapter), flags.Args()[1:]
	}
	if opts.Count < 1 || opts.Parallel < 1 {
		return opts, nil, errors.New("--count and --parallel must be at least 1")
	}
	if chapters == nil {
		chapters = catalog.Chapters
	}
	return opts, chapters, nil
}
