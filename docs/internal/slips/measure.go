package slips

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/tree"
)

// calm is the patience with which a failure is confirmed.
const calm = 8 * time.Second

// Options say how a sample is drawn and checked.
type Options struct {
	Seed      uint64
	Count     int
	Parallel  int  // how many slips are checked at once
	OwnChecks bool // run only the checks that the slip's chapter adds
}

// Result is what the checker made of a slip.
type Result struct {
	Slip
	CaughtBy string // the name of a check; empty if the slip was missed
}

// Measure checks a random sample of the slips that compile, and passes each result
// to report, one at a time. The sample depends only on the population, Seed and Count.
func Measure(ctx context.Context, population []Slip, opts Options, report func(Result)) error {
	temp, err := os.MkdirTemp("", "redigo-slips")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(temp) }() // at worst, the system clears it later
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)

	var workers sync.WaitGroup
	var mu sync.Mutex // guards queue and report
	queue := shuffled(population, opts.Seed)
	slots := make(chan struct{}, opts.Parallel)
	draw := func() (s Slip, ok bool) {
		mu.Lock()
		defer mu.Unlock()
		if len(queue) == 0 || ctx.Err() != nil {
			return s, false
		}
		s, queue = queue[0], queue[1:]
		return s, true
	}
	for range min(opts.Count, len(queue)) {
		slots <- struct{}{}
		workers.Go(func() {
			defer func() { <-slots }()
			for s, ok := draw(); ok; s, ok = draw() {
				result, err := try(ctx, s, temp, opts.OwnChecks)
				if errors.Is(err, errDoesNotCompile) {
					continue
				}
				if err != nil {
					cancel(fmt.Errorf("%v: %w", s, err))
					return
				}
				mu.Lock()
				defer mu.Unlock()
				report(result)
				return
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}

func shuffled(population []Slip, seed uint64) []Slip {
	all := slices.Clone(population)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

var errDoesNotCompile = errors.New("the slip does not compile")

// trial is a slip and the solution that it came from, each written to a directory.
type trial struct {
	chapter          int
	faulty, solution string
}

// try plants a slip in a new directory under temp, and checks it.
func try(ctx context.Context, s Slip, temp string, ownChecks bool) (Result, error) {
	dir, err := os.MkdirTemp(temp, "slip")
	if err != nil {
		return Result{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // Measure removes what is left
	t := trial{s.Chapter, filepath.Join(dir, "faulty"), filepath.Join(dir, "solution")}
	if err := errors.Join(offRedisPort(s.Plant()).Write(t.faulty), s.solution.Write(t.solution)); err != nil {
		return Result{}, err
	}
	if !compiles(t.faulty, s.Path) {
		if !compiles(t.solution, s.Path) {
			return Result{}, errors.New("the solution itself does not compile")
		}
		return Result{}, errDoesNotCompile
	}
	caughtBy, err := t.catch(ctx, true)
	if err == nil && caughtBy == "" && !ownChecks {
		caughtBy, err = t.catch(ctx, false)
	}
	return Result{s, caughtBy}, err
}

// offRedisPort changes the default port, so that a slip that loses --port cannot take that of a real Redis.
func offRedisPort(files tree.Tree) tree.Tree {
	const config = "server/config.go"
	files[config] = strings.ReplaceAll(files[config], "6379", "0")
	return files
}

// compiles reports whether the package of a file compiles. A slip changes no
// declaration, so the other packages need not be tried.
func compiles(dir, file string) bool {
	return tree.Go(dir, "list", "-export", "./"+filepath.Dir(file)).Run() == nil
}

// catch returns the name of a check that the slip fails, or "" if there is none.
// A busy machine can fail an innocent server. So a failure counts only if the
// checker, given more patience, fails the slip again and passes the solution.
func (t trial) catch(ctx context.Context, ownChecks bool) (string, error) {
	opts := check.Options{Dir: t.faulty, OwnChecks: ownChecks, Out: io.Discard}
	failure, err := failureOf(check.Run(ctx, t.chapter, opts))
	if failure == nil {
		return "", err
	}
	opts.Patience = calm
	failure, err = failureOf(check.RunOne(ctx, failure.Check, opts))
	if failure == nil && err == nil { // it was chance, or it takes the checks before it
		failure, err = failureOf(check.Run(ctx, t.chapter, opts))
	}
	if failure == nil {
		return "", err
	}
	opts.Dir = t.solution
	if control, err := failureOf(check.RunOne(ctx, failure.Check, opts)); control != nil || err != nil {
		return "", err
	}
	if failure.Check.Name == "" {
		return "the server does not start", nil
	}
	return failure.Check.Name, nil
}

// failureOf tells a failed check from an error that kept the checker from its work.
func failureOf(err error) (*check.Failure, error) {
	if failure, ok := errors.AsType[*check.Failure](err); ok {
		return failure, nil
	}
	return nil, err
}
