package check

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"example.com/redigo/docs/internal/catalog"
)

// RunAll runs the checks of every chapter, and prints a line for each. Then it explains
// the first failure, if there is one, or else names the first chapter that is not started.
// It returns nil only if the server passes the whole course.
func RunAll(ctx context.Context, opts Options) error {
	return runWith(ctx, opts, func(r *runner) error {
		p := progress{runner: r, table: r.report, results: map[int]string{}}
		r.report.out = io.Discard // single checks are not listed
		defer func() { r.report = p.table }()
		return p.run()
	})
}

// progress is a run over all chapters.
type progress struct {
	*runner
	table report

	echoes       bool // a server is an echo or speaks RESP, so it can pass only one kind of check
	results      map[int]string
	unfinished   []int // the chapters that have failed, are not started or were left out
	firstFailure error
	failedIn     int
}

func (p *progress) run() error {
	p.echoes = !p.isPastEcho()
	for _, chapter := range catalog.Chapters {
		result, err := p.result(chapter.Number)
		if err != nil {
			return err
		}
		fmt.Fprintf(p.table.out, "%2d  %-40s %s\n", chapter.Number, chapter.Title, result)
	}
	fmt.Fprintln(p.table.out)
	switch {
	case p.firstFailure != nil:
		p.table.heading(fmt.Sprintf("Next: chapter %d", p.failedIn))
		return p.firstFailure
	case p.unfinished != nil:
		p.table.heading(fmt.Sprintf("Next: chapter %d", p.unfinished[0]))
		return &Failure{Problem: "It is not started. Every chapter that was checked passes."}
	}
	fmt.Fprintln(p.table.out, p.table.paint(green, "Your server passes the whole course."))
	return nil
}

// isPastEcho reports whether the server speaks RESP. If it neither does that nor echoes,
// it is broken, and chapter 3's package tells in which chapter.
func (p *progress) isPastEcho() bool {
	return p.speaksRESP() || (p.hasPackage("resp") && p.runAll(introduced[1][:1]) != nil)
}

// result returns the table's words for a chapter.
func (p *progress) result(n int) (string, error) {
	switch missing := p.firstMissing(n); {
	case n < firstRESP && !p.echoes:
		return p.credit()
	case !p.isStarted(n):
		p.unfinished = append(p.unfinished, n)
		return "not started", nil
	case missing != 0:
		p.unfinished = append(p.unfinished, n)
		return fmt.Sprintf("not checked: it needs chapter %d", missing), nil
	}
	return p.check(n)
}

// credit is the result of an echo's chapter, for a server that is no echo any more.
func (p *progress) credit() (string, error) {
	if _, err := p.check(firstRESP); err != nil {
		return "", err
	}
	if slices.Contains(p.unfinished, firstRESP) {
		return "past  it is no echo any more, so chapter 3's checks apply", nil
	}
	return p.table.paint(green, "ok") + "    by chapter 3's checks of connections, in RESP", nil
}

func (p *progress) isStarted(n int) bool {
	switch {
	case n == 1:
		return true
	case n == 2: // a loop serves two clients at once, which is its first check
		return p.hasPackage("poller") || p.runAll(introduced[n][:1]) == nil
	case p.echoes:
		return false
	}
	return n == firstRESP || p.hasStarted(n)
}

// hasPackage reports whether the server's source has one of the course's packages.
func (p *progress) hasPackage(name string) bool {
	_, err := os.Stat(filepath.Join(p.server.opts.Dir, "internal", name))
	return p.server.opts.Dir != "" && err == nil
}

// firstMissing returns the first chapter that n builds on and that is unfinished, or 0.
func (p *progress) firstMissing(n int) int {
	for _, needed := range chaptersOf(n) {
		if needed != n && slices.Contains(p.unfinished, needed) {
			return needed
		}
	}
	return 0
}

// check runs a chapter's own checks, once, and returns the table's words for the outcome.
func (p *progress) check(n int) (string, error) {
	if result, done := p.results[n]; done {
		return result, nil
	}
	p.passed, p.skipped = 0, 0
	err := p.runAll(introduced[n])
	if err != nil && asFailure(err) == nil {
		return "", err
	}
	count := fmt.Sprintf("%d of %d checks", p.passed, len(introduced[n]))
	if p.skipped > 0 {
		count += fmt.Sprintf(", and %d skipped", p.skipped)
	}
	p.results[n] = p.table.paint(green, "ok") + "    " + count
	if err != nil {
		p.results[n] = p.table.paint(red, "FAIL") + "  " + count
		p.unfinished = append(p.unfinished, n)
		if p.firstFailure == nil {
			p.firstFailure, p.failedIn = err, n
		}
	}
	return p.results[n], nil
}
