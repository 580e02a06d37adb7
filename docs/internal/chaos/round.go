package chaos

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"example.com/redigo/docs/internal/resp"
)

// round is one playing of a script. Its methods end it by a panic when something is
// wrong, so only the goroutine that plays it may call them.
type round struct {
	ctx     context.Context
	subject *Subject
	pace    pace
	setup   Setup
	dir     string

	primary *node
	pair    *pair // nil unless there is a replica
	ref     *reference
	scratch *reference // for looking at earlier moments
	clock   atomic.Int64
	clients map[Client]*client
	slow    *conn // a reader that has yet to read
	window  window

	history
	recency

	events   []Event
	detailed bool // each event gets the state of things
	nodes    []*node
	cleanUps []func()
}

// inRound calls f with a round that has no servers yet. Nothing that f starts outlives it.
func (s *Subject) inRound(ctx context.Context, f func(*round)) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	dir, err := os.MkdirTemp(s.Temp, "round")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is inside Temp, which the caller removes
	r := &round{ctx: ctx, subject: s, dir: dir, pace: pace{patience: s.Patience}, clients: map[Client]*client{}}
	r.clock.Store(time.Now().UnixMilli())
	err = attempt(func() { f(r) })
	if failure, ok := errors.AsType[*Failure](err); ok {
		r.testify(failure)
	}
	for _, n := range r.nodes {
		n.kill()
	}
	for _, cleanUp := range slices.Backward(r.cleanUps) {
		cleanUp()
	}
	return err
}

// testify adds to a failure what the servers have printed, if one has exited or the link is at fault.
func (r *round) testify(f *Failure) {
	grace := time.Millisecond
	if f.Property == StaysUp || f.Property == Starts {
		grace = 100 * time.Millisecond // a dying process closes its sockets first
	}
	if r.pair != nil && r.pair.replica.process != nil && f.Property == ReplicaEquals {
		f.Output = r.pair.replica.process.Output()
	}
	for _, n := range r.nodes {
		if n.process != nil && n.process.ExitsWithin(grace) {
			f.Problem += fmt.Sprintf(" The server has exited (%v).", n.process.Wait())
			f.Output = n.process.Output()
			return
		}
	}
}

// play plays a script once, on new servers.
func (s *Subject) play(ctx context.Context, script Script, p pace, detailed bool) outcome {
	var played *round
	err := s.inRound(ctx, func(r *round) {
		played = r
		r.pace, r.setup, r.detailed = p, script.Setup, detailed
		r.begin()
		for steps := script.Steps; len(steps) > 0; {
			steps = steps[r.playNext(steps):]
		}
	})
	if played == nil {
		return outcome{err: err}
	}
	o := outcome{err: err}
	for _, event := range played.events {
		o.played = append(o.played, event.Step)
	}
	if failure, ok := errors.AsType[*Failure](err); ok {
		o.late = played.window.overran()
		failure.Script = Script{script.Seed, script.Setup, o.played}
		failure.Events = played.events
		for i := range failure.Events {
			failure.Events[i].Args = played.expanded(failure.Events[i].Step).Args
		}
	}
	return o
}

func (r *round) begin() {
	r.ref, r.scratch = r.newReference(), r.newReference()
	r.remember(moment{})
	r.saved = []int{0}
	r.primary = r.newNode()
	r.primary.start(r.setup.Flags())
	if r.setup.Replicated {
		r.pair = &pair{replica: r.newNode(), link: r.newLink()}
		r.startReplica()
	}
}

// playNext plays the first step, or several that are sent together. It returns how many.
func (r *round) playNext(steps []Step) int {
	if r.window.halfOver(r.pace.short) && steps[0].Fault != timePasses {
		r.playFault(Step{Fault: timePasses})
	}
	r.slowDownBeforeCrash(steps)
	played := 1
	switch step := steps[0]; {
	case step.Args == nil:
		r.playFault(step)
	case !r.makesSense(step):
	case step.Client == OnReplica:
		r.askReplica(step)
	case step.Client == subscriber:
		r.askSubscriber(step)
	case step.is(blocks|timesOut) && r.client(step.Client).queue == nil:
		played = r.askBlocking(steps)
	case step.Fault != "" && step.Fault != NoRoom:
		r.askDuringFault(step)
	default:
		batch := r.batch(steps)
		r.askTogether(batch)
		played = len(batch)
	}
	r.describe()
	return played
}

// log adds a step to the round's events, and returns it as it is sent.
func (r *round) log(step Step) Step {
	r.events = append(r.events, Event{Step: step})
	return r.expanded(step)
}

// expanded returns a step with the short lifetime as a number.
func (r *round) expanded(step Step) Step {
	if i := slices.Index(step.Args, shortLifetime); i >= 0 {
		step.Args = slices.Clone(step.Args)
		step.Args[i] = strconv.FormatInt(r.pace.short.Milliseconds(), 10)
	}
	return step
}

// logReply gives the latest event its reply.
func (r *round) logReply(reply resp.Reply) {
	r.events[len(r.events)-1].Reply = show(reply)
}

// describe gives the latest event the state of things, if that is wanted.
func (r *round) describe() {
	if !r.detailed || len(r.events) == 0 {
		return
	}
	event := &r.events[len(r.events)-1]
	event.Expected = r.stateAt(r.latest(), thoroughly)
	event.Files = r.primary.files()
	if r.pair != nil {
		event.Held = r.pair.link.heldBytes()
	}
}

func (r *round) playFault(step Step) {
	if !r.faultMakesSense(step.Fault) {
		return
	}
	r.log(step)
	switch step.Fault {
	case timePasses:
		r.letTimePass(true)
	case inspection:
		r.inspect()
	case nothingSent:
		r.letTimePass(true)
		r.primary.requireRest()
	case SlowReader:
		r.startSlowReader()
	case syncPasses:
		r.awaitSync()
	case saveEnds:
		r.awaitSave()
	case Kill, Stop, PowerCut:
		r.restart(step, promise{})
	default:
		r.playLinkFault(step)
	}
}

func (r *round) faultMakesSense(fault Fault) bool {
	switch fault {
	case timePasses:
		return r.window.isOpen()
	case syncPasses:
		return r.setup.Fsync == "everysec" && r.subject.Recorded
	case saveEnds:
		return r.setup.Fsync == "" && len(r.saved) > 1
	case SlowReader:
		return r.slow == nil
	case Lag, Cut, KillReplica, Promotion, catchUp:
		return r.pair != nil
	}
	return true
}

func (r *round) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-r.ctx.Done():
		r.check(r.ctx.Err())
	}
}

// await reports whether a condition has come true before the round's patience ran out.
func (r *round) await(condition func() bool) bool {
	for end := time.Now().Add(r.pace.patience); !condition(); r.sleep(2 * time.Millisecond) {
		if time.Now().After(end) {
			return false
		}
	}
	return true
}
