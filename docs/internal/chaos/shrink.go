package chaos

import (
	"context"
	"errors"
	"slices"
	"time"

	"example.com/redigo/docs/internal/disk"
)

// shrinkTime bounds the search for a shorter script.
const shrinkTime = 20 * time.Second

// humanPace is slow enough for a person to repeat a script, with a shell loop at least.
const humanPace = 500 * time.Millisecond

// shrinker looks for the shortest script that still breaks a property.
type shrinker struct {
	ctx     context.Context
	subject *Subject
	pace    pace
	best    *Failure
}

// shrink returns a failure of the same property, with as few steps as it can find.
func (s *Subject) shrink(ctx context.Context, failure *Failure) error {
	limited, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	// A hang costs a whole patience each time, so the search has little.
	sh := &shrinker{limited, s, pace{100 * time.Millisecond, min(s.Patience, 400*time.Millisecond)}, failure}
	sh.keepOnly(func(step Step) bool {
		return step.keys == nil || failure.Key == "" || slices.Contains(step.keys, failure.Key)
	})
	for size := 0; size != len(sh.best.Script.Steps) && limited.Err() == nil; {
		size = len(sh.best.Script.Steps)
		sh.dropChunks()
		sh.simplify()
	}
	// The result must also fail with the usual patience. That run is the one to show.
	for _, script := range []Script{sh.best.Script, sh.best.Script, sh.best.Script, failure.Script} {
		o := s.play(ctx, script, pace{humanPace, s.Patience}, true)
		if shown, ok := errors.AsType[*Failure](o.err); ok && !o.late {
			return shown
		}
	}
	return failure
}

// try keeps a script if it still fails in the same way, and is no longer.
func (sh *shrinker) try(script Script) bool {
	o := sh.subject.play(sh.ctx, script, sh.pace, false)
	failure, ok := errors.AsType[*Failure](o.err)
	if !ok || o.late || failure.Property != sh.best.Property || len(failure.Script.Steps) > len(script.Steps) {
		return false
	}
	sh.best = failure
	return true
}

func (sh *shrinker) trySteps(steps []Step) bool {
	return sh.try(Script{sh.best.Script.Seed, sh.best.Script.Setup, steps})
}

func (sh *shrinker) keepOnly(keep func(Step) bool) {
	sh.trySteps(slices.DeleteFunc(slices.Clone(sh.best.Script.Steps), func(s Step) bool { return !keep(s) }))
}

// dropChunks tries the script without each half, then without each quarter, and so
// on. The last step stays, since it is the one that fails.
func (sh *shrinker) dropChunks() {
	for size := len(sh.best.Script.Steps) / 2; size >= 1; size /= 2 {
		for at := 0; at < len(sh.best.Script.Steps)-1 && sh.ctx.Err() == nil; {
			steps := slices.Clone(sh.best.Script.Steps)
			if !sh.trySteps(slices.Delete(steps, at, min(at+size, len(steps)-1))) {
				at += size
			}
		}
	}
}

// simplify tries plainer settings and steps, so that what is left is what matters.
func (sh *shrinker) simplify() {
	for _, change := range []func(*Setup){
		func(s *Setup) { s.Replicated = false },
		func(s *Setup) { s.Policy, s.MaxKeys = "", 0 },
		func(s *Setup) { s.RESP3 = false },
		func(s *Setup) { s.Expiry = "" },
	} {
		script := sh.best.Script
		if change(&script.Setup); script.Setup != sh.best.Script.Setup {
			sh.try(script)
		}
	}
	for _, change := range []func(Step) []Step{sendWhole, sendFromA, strikeAfter, onlyKill, loseAll} {
		for i := 0; i < len(sh.best.Script.Steps) && sh.ctx.Err() == nil; i++ {
			steps := sh.best.Script.Steps
			if plainer := change(steps[i]); plainer != nil {
				sh.trySteps(slices.Concat(steps[:i], plainer, steps[i+1:]))
			}
		}
	}
}

// Each of these returns a plainer form of a step, or nil if it has none.

func sendWhole(s Step) []Step {
	if s.Delivery == Whole {
		return nil
	}
	s.Delivery = Whole
	return []Step{s}
}

func sendFromA(s Step) []Step {
	if s.Client != "B" && s.Client != "C" {
		return nil
	}
	s.Client = "A"
	return []Step{s}
}

func strikeAfter(s Step) []Step {
	if s.Args == nil || s.Fault == "" {
		return nil
	}
	fault := Step{Fault: PowerCut, Luck: s.Luck}
	if s.Fault == FullDisk {
		fault.Fault = Kill
	}
	s.Fault = ""
	return []Step{s, fault}
}

func onlyKill(s Step) []Step {
	if s.Args != nil || (s.Fault != PowerCut && s.Fault != Stop) {
		return nil
	}
	return []Step{{Fault: Kill}}
}

func loseAll(s Step) []Step {
	if s.Args != nil || s.Fault != PowerCut || s.loss() == disk.LosesAll {
		return nil
	}
	return []Step{{Fault: PowerCut}}
}
