package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/site/player"
)

var chaosCommand = command{
	name:    "chaos",
	usage:   "[DIR] [--cmd COMMAND] [--seed N] [--rounds N] [--fault NAME] [--html FILE]",
	summary: "Test your server with random commands, crashes, power cuts and a bad link.",
	help: `
It builds the Go module in DIR, and finds out which chapters it has. In each round,
several clients send it random commands, and faults come between them. Replies and
data are compared with those of final. A failure is shrunk to a few steps that you
can replay. The exit status is 0 if all rounds passed, or else 1.

  --seed N       the first round's seed; the next rounds count up from it. Without
                 this flag it is random. A failure names its seed.
  --rounds N     how many rounds to play (default 70)
  --fault NAME   try only this fault: kill, stop, power-cut, full-disk, no-room,
                 failed-sync, slow-reader, lag, cut, kill-replica or promotion
  --html FILE    after a failure, write a page that plays its steps one by one. An
                 earlier run's page is removed first; no other file is replaced.
  --cmd COMMAND  start the server with this shell command instead, in DIR if one
                 is given. Power cuts and a failing disk are then not tested.

Power cuts are simulated, so they need no change to your code and harm no disk.

Examples:
  go run ./docs/course chaos ../myredis
  go run ./docs/course chaos ../myredis --fault power-cut --seed 4
  go run ./docs/course chaos ../myredis --seed 417 --html failure.html`,
	run: runChaos,
}

// chaosRequest is a parsed command line.
type chaosRequest struct {
	plan chaos.Plan
	html string
	opts check.Options
}

func runChaos(args []string) error {
	req, err := parseChaos(args)
	if err != nil {
		return fmt.Errorf("%w: %w", errUsage, err)
	}
	if req.html != "" {
		if err := clearPage(req.html); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
	}
	req.opts.Out, req.opts.Colour = os.Stdout, wantsColour(os.Stdout)
	ctx, stop := outliveSignals()
	defer stop()
	err = check.Chaos(ctx, req.plan, req.opts)
	if failure := failedRound(err); failure != nil {
		fmt.Printf("\nTo play this round again, add: --seed %d --rounds 1\n", failure.Round.Script.Seed)
	}
	if req.html != "" {
		if err := writePage(os.Stdout, req.html, err); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
	}
	return verdict(err)
}

// failedRound returns the failure in a run's result, if it has steps that can be played again.
func failedRound(result error) *check.Failure {
	if f, ok := errors.AsType[*check.Failure](result); ok && f.Round != nil && f.Round.Events != nil {
		return f
	}
	return nil
}

// clearPage makes sure that a page can be written to path, and leaves nothing there.
// It removes an earlier run's page or an empty file, and refuses to touch anything else.
func clearPage(path string) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file: choose another name", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, int64(len(player.PageStart))))
	if err != nil {
		return err
	}
	if len(start) > 0 && string(start) != player.PageStart {
		return fmt.Errorf("%s exists, and is not a page from an earlier run: choose another name", path)
	}
	return os.Remove(path)
}

// writePage writes the page for a run's result to path, or says why there is none.
func writePage(out io.Writer, path string, result error) error {
	failure := failedRound(result)
	switch {
	case result == nil:
		fmt.Fprintln(out, "No page was written, because nothing failed.")
	case failure == nil:
		fmt.Fprintln(out, "\nNo page was written, because there are no failing steps to play.")
	default:
		if err := os.WriteFile(path, []byte(failurePage(failure)), 0o644); err != nil {
			_ = os.Remove(path) // half a page is of no use, and there may be none
			return err
		}
		fmt.Fprintf(out, "To watch it step by step, open this page in a browser: %s\n", path)
	}
	return nil
}

func parseChaos(args []string) (req chaosRequest, err error) {
	flags := flag.NewFlagSet("chaos", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&req.opts.Command, "cmd", "", "")
	flags.Uint64Var(&req.plan.Seed, "seed", rand.Uint64N(1_000_000), "")
	flags.IntVar(&req.plan.Rounds, "rounds", 70, "")
	flags.StringVar((*string)(&req.plan.Fault), "fault", "", "")
	flags.Func("html", "", func(path string) error {
		if req.html = path; path == "" {
			return errors.New("name a file")
		}
		return nil
	})
	words, err := parseMixed(flags, args)
	req.opts.Command = strings.TrimSpace(req.opts.Command)
	switch {
	case err != nil:
		return req, err
	case len(words) > 1 || (len(words) == 0 && req.opts.Command == ""):
		return req, errors.New("say which server to test: one DIR, or --cmd")
	case req.plan.Rounds < 1 || req.plan.Rounds > 10_000:
		return req, errors.New("--rounds must be from 1 to 10000")
	case req.plan.Fault != "" && !slices.Contains(chaos.Faults, req.plan.Fault):
		return req, fmt.Errorf("there is no fault %q", req.plan.Fault)
	case len(words) == 1:
		req.opts.Dir = words[0]
	}
	return req, nil
}
