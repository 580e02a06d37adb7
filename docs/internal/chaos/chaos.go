// Package chaos tests a server from outside, with random commands and faults.
//
// A seed gives a script: some settings for the server, and a few hundred steps.
// A step is a client's command, or a fault such as a power cut. A round plays one
// script. Each command also goes to the reference, which is final inside this
// process, and the two replies must agree. Where the server is free to choose, as in
// SPOP or eviction, its choice is checked, and the reference follows it.
//
// The reference's data after each write is kept as a history. After a fault, the
// server's data must be one moment of that history, and no earlier a moment than
// was promised. That one rule covers the log, transactions, snapshots and replicas.
//
// The reference's clock moves only at a step that lets time pass, and the server's
// runs on. So a lifetime is either far longer than a round, or short and over by
// that step. If the machine is too slow to keep to that, the round is played again
// at a slower pace. A failure counts only if it happens twice.
package chaos

import (
	"context"
	"errors"
	"os/exec"
	"sync"
	"time"
)

// Target is a server to test.
type Target struct {
	// Command returns a command that runs the server with flags, in dir if it has no directory of its own.
	Command func(dir string, flags []string) *exec.Cmd
	// Recorded is set if the server was built with package disk's recorder.
	Recorded bool
	// Temp is a directory for the servers' files.
	Temp string
	// Patience is how long the server may make no progress, and StartTime how long it may take to listen.
	Patience, StartTime time.Duration
}

// Plan says which rounds to play.
type Plan struct {
	Seed   uint64 // of the first round; the others count up from it
	Rounds int
	// Chapter, if it is not 0, leaves out what later chapters add, and dwells on what this one does.
	Chapter int
	// Fault, if set, is the only fault of the disk, the process or the link.
	Fault Fault
	// Progress, if set, is called after each round that passes.
	Progress func(Tally)
}

// Tally counts what a server has withstood.
type Tally struct {
	Rounds, Commands int
	Faults           map[Fault]int
	// Undecided counts the rounds for which the machine was too busy, even at the slowest pace.
	Undecided int
}

// roundsAtOnce is more than a small machine has cores, because a round mostly waits.
const roundsAtOnce = 4

// Run plays the plan's rounds. If one fails, the error is a *Failure, which has been shrunk.
func (s *Subject) Run(ctx context.Context, plan Plan) (Tally, error) {
	scripts, err := s.scripts(plan)
	if err != nil {
		return Tally{}, err
	}
	tally := Tally{Faults: map[Fault]int{}}
	outcomes, stop := s.playAll(ctx, scripts)
	defer stop()
	for _, next := range outcomes {
		result := <-next
		if failure, ok := errors.AsType[*Failure](result.err); ok {
			stop()
			return tally, s.shrink(ctx, failure)
		}
		if result.err != nil {
			return tally, result.err
		}
		tally.add(result)
		if plan.Progress != nil {
			plan.Progress(tally)
		}
	}
	return tally, nil
}

// playAll plays several scripts at a time. Each outcome has a channel of its own, so
// that the lowest seed that fails is the one reported. stop ends all rounds.
func (s *Subject) playAll(ctx context.Context, scripts []Script) (outcomes []chan outcome, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	next := make(chan int, len(scripts))
	for i := range scripts {
		outcomes = append(outcomes, make(chan outcome, 1))
		next <- i
	}
	close(next)
	var players sync.WaitGroup
	for range roundsAtOnce {
		players.Go(func() {
			for i := range next {
				outcomes[i] <- s.decide(ctx, scripts[i])
			}
		})
	}
	return outcomes, func() {
		cancel()
		players.Wait()
	}
}

// outcome is the result of playing a script once.
type outcome struct {
	played []Step
	late   bool // a short lifetime may have ended too early, so a failure proves nothing
	err    error
}

func (t *Tally) add(o outcome) {
	t.Rounds++
	if o.late {
		t.Undecided++
	}
	for _, step := range o.played {
		if step.Args != nil {
			t.Commands++
		}
		if step.Fault != "" {
			t.Faults[step.Fault]++
		}
	}
}

// pace holds the times that a round depends on.
type pace struct {
	short    time.Duration // the lifetime that ends within the round
	patience time.Duration
}

// decide plays a script until it is sure whether the server is at fault.
func (s *Subject) decide(ctx context.Context, script Script) outcome {
	const replays = 4
	p := pace{60 * time.Millisecond, s.Patience}
	failures, passes := 0, 0
	for {
		o := s.play(ctx, script, p, false)
		failure, failed := errors.AsType[*Failure](o.err)
		switch {
		case !failed:
			passes++
			if o.err != nil || failures == 0 || passes == replays {
				return outcome{played: o.played, err: o.err}
			}
		case o.late && p.short > time.Second:
			return outcome{played: o.played, late: true}
		case o.late:
			p.short *= 3
		case failures > 0:
			return o
		default:
			failures++
			script = failure.Script
			p.patience *= 3
		}
	}
}
