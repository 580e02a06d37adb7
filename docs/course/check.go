package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"example.com/redigo/docs/internal/bugs"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/check"
)

var checkCommand = command{
	name:    "check",
	usage:   "N|all|PROJECT [DIR] [--cmd COMMAND | --addr HOST:PORT] [--watch] [--causes]",
	summary: "Test your server from outside, against chapter N or all chapters.",
	help: `
It builds the Go module in DIR, starts it with --port and a free port, and talks
to it as real clients on a real network do. It stops at the first failure, and
says what may have caused it. The exit status is 0 if all passed, or else 1.

  --cmd COMMAND     start the server with this shell command instead, in DIR if
                    one is given; "--port PORT" is added to its end
  --addr HOST:PORT  check a server that is running already; only keys under a
                    random prefix are written, and they are deleted afterwards
  --watch           check again whenever a source file in DIR (or else in the
                    current folder) is saved, until Ctrl-C
  --causes          name the likely causes even if DIR holds a planted bug, for
                    which it otherwise says only what it saw

Chapters 1 and 2 check an echo server. From 3 to 6, the checks are cumulative.
Chapters 7 to 15 need only step 6 and themselves, except that 10 also needs 9.
Chapters 16 to 18 need the chapters that they build on. Any other earlier chapter
is checked too, if your server has one of its commands or flags. From chapter 13 on,
the last check is a short run of "chaos", with fixed seeds.

With "all" in place of N, it checks every chapter, prints a table of your progress,
and explains the first failure. A chapter is "not started" if the server has none of
its first commands and flags. Chapter 3's checks count for chapters 1 and 2.
In place of N, you can also name a project: hashes, group-commit or full-sync.

Set NO_COLOR to turn colour off.

Examples:
  go run ./docs/course check 3 ../myredis --watch
  go run ./docs/course check all ../myredis
  go run ./docs/course check 4 --cmd 'python3 server.py'
  go run ./docs/course check 6 --addr localhost:6379`,
	run: runCheck,
}

// allChapters is the chapter of "check all".
const allChapters = 0

// checkRequest is a parsed command line.
type checkRequest struct {
	chapter int             // or allChapters
	project catalog.Project // if it has a name, it is checked instead
	watch   bool
	opts    check.Options
}

func runCheck(args []string) error {
	req, err := parseCheck(args)
	if err != nil {
		return fmt.Errorf("%w: %w", errUsage, err)
	}
	req.opts.Out, req.opts.Colour = os.Stdout, wantsColour(os.Stdout)
	ctx, stop := outliveSignals()
	defer stop()
	once := func() error { return checkOnce(ctx, req) }
	if req.watch {
		return watch(ctx, req.opts.Dir, os.Stdout, once)
	}
	return once()
}

// outliveSignals returns a context that a signal cancels. A server under test is in a
// process group of its own, which the terminal's signals do not reach. So we must
// outlive each of them, to stop it.
func outliveSignals() (context.Context, context.CancelFunc) {
	// A closed output, as in "check | head", must not kill us either. Sockets
	// raise this signal too, so it is no reason to stop.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
}

func checkOnce(ctx context.Context, req checkRequest) error {
	if req.project.Name != "" {
		return verdict(check.RunProject(ctx, req.project, req.opts))
	}
	if req.chapter == allChapters {
		return verdict(check.RunAll(ctx, req.opts))
	}
	return verdict(check.Run(ctx, req.chapter, req.opts))
}

// verdict turns the result of package check into the command's.
func verdict(err error) error {
	if _, reported := errors.AsType[*check.Failure](err); reported {
		return errFailed
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	}
	return err
}

func parseCheck(args []string) (req checkRequest, err error) {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&req.opts.Command, "cmd", "", "")
	flags.StringVar(&req.opts.Addr, "addr", "", "")
	flags.BoolVar(&req.watch, "watch", false, "")
	causes := flags.Bool("causes", false, "")
	words, err := parseMixed(flags, args)
	if err != nil {
		return req, err
	}
	if len(words) == 0 || len(words) > 2 {
		return req, errors.New("give a chapter's number or all, and one folder at most")
	}
	var isProject bool
	req.project, isProject = catalog.FindProject(words[0])
	if words[0] != "all" && !isProject {
		chapter, err := catalog.Find(words[0])
		if err != nil {
			return req, err
		}
		req.chapter = chapter.Number
	}
	req.opts.Command = strings.TrimSpace(req.opts.Command)
	if len(words) == 2 {
		req.opts.Dir = words[1]
		req.opts.NoCauses = !*causes && bugs.IsPlanted(req.opts.Dir)
	}
	return req, req.validate()
}

// parseMixed parses flags that may stand anywhere, and returns the other words.
func parseMixed(flags *flag.FlagSet, args []string) (words []string, err error) {
	for { // package flag stops at the first word that is no flag
		if err := flags.Parse(args); err != nil || flags.NArg() == 0 {
			return words, err
		}
		words, args = append(words, flags.Arg(0)), flags.Args()[1:]
	}
}

func (req checkRequest) validate() error {
	starts := req.opts.Dir != "" || req.opts.Command != ""
	switch {
	case req.opts.Addr == "" && !starts:
		return errors.New("say which server to check: DIR, --cmd or --addr")
	case req.opts.Addr == "":
		return nil
	case starts:
		return errors.New("--addr names a running server, so it takes no DIR and no --cmd")
	case req.watch:
		return errors.New("--watch must restart the server, so it cannot be used with --addr")
	}
	if _, _, err := net.SplitHostPort(req.opts.Addr); err != nil {
		return fmt.Errorf("--addr needs HOST:PORT, not %q", req.opts.Addr)
	}
	return nil
}

// wantsColour reports whether out is a terminal on which colour is welcome.
func wantsColour(out *os.File) bool {
	info, err := out.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
