package check

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"slices"
	"time"

	"example.com/redigo/docs/internal/catalog"
)

// defaultPatience is far more than a server on this machine needs, even a busy one.
const defaultPatience = 3 * time.Second

// Options say which server to check, and where to report.
type Options struct {
	Dir     string // a Go module to build and start; with Command, where that runs
	Command string // a shell command that starts the server, given --port
	Addr    string // a server that is running already

	OwnChecks bool // leave out the checks of earlier chapters
	NoCauses  bool // report what was seen, but neither its causes nor a line of the code

	Patience time.Duration // how long the server may make no progress; 0 is the default
	Out      io.Writer     // gets the report
	Colour   bool
}

// Run checks a server against a chapter, and reports as it goes. It returns
// nil, or a *Failure that it has reported, or an error that it has not. No
// process that it starts outlives it, even if ctx is cancelled.
func Run(ctx context.Context, chapter int, opts Options) error {
	if len(introduced[chapter]) == 0 {
		return fmt.Errorf("chapter %d has no checks", chapter)
	}
	return runWith(ctx, opts, func(r *runner) error {
		for n := 1; n <= chapter; n++ {
			included := n == chapter || (!opts.OwnChecks && (slices.Contains(chaptersOf(chapter), n) || r.hasStarted(n)))
			if !included {
				continue
			}
			if err := r.runChapter(n); err != nil {
				return err
			}
		}
		r.report.success(chapter, r.passed, r.skipped)
		return nil
	})
}

// runner is what the checks of one run share.
type runner struct {
	ctx      context.Context
	server   *server
	report   report
	patience time.Duration
	prefix   string // of every key

	passed, skipped int
}

// runWith calls checks while the server is up.
func runWith(ctx context.Context, opts Options, checks func(*runner) error) error {
	r := &runner{
		ctx:      ctx,
		report:   report{opts.Out, opts.Colour, opts.NoCauses},
		patience: cmp.Or(opts.Patience, defaultPatience),
		prefix:   "check:" + rand.Text()[:8] + ":",
	}
	r.server = &server{opts: opts, patience: r.patience}
	defer r.server.close()
	err := r.server.open(ctx)
	if err == nil {
		err = checks(r)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if failure := asFailure(err); failure != nil {
		r.report.failure(failure)
	}
	return err
}

func (r *runner) runChapter(n int) error {
	r.report.heading(fmt.Sprintf("%d. %s", n, catalog.Chapters[n-1].Title))
	return r.runAll(introduced[n])
}

// runAll stops at the first failure: the later ones would mostly repeat it.
func (r *runner) runAll(checks []Check) error {
	for _, check := range checks {
		if err := r.server.restore(r.ctx); err != nil {
			return err
		}
		t := &session{runner: r, hint: check.hint}
		err := t.attempt(check.run)
		if failure := asFailure(err); failure != nil {
			failure.Check = check
			r.server.testify(failure)
		}
		t.cleanUp()
		switch {
		case err != nil:
			return err
		case t.skipReason != "":
			r.skipped++
			r.report.skip(check, t.skipReason)
		default:
			r.passed++
			r.report.pass(check)
		}
	}
	return nil
}
