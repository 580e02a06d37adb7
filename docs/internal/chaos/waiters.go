package chaos

import (
	"maps"
	"slices"
)

// askBlocking sends the first step, a command that may wait. The reference says whether
// it should. If the wait has an end, the next step may go with it. It returns how many
// steps it has played.
func (r *round) askBlocking(steps []Step) int {
	step := steps[0]
	step.Fault = ""
	c := r.client(step.Client)
	r.log(step)
	commands := [][]string{step.Args}
	if len(steps) > 1 && r.canFollow(step, steps[1]) {
		commands = append(commands, steps[1].Args)
	}
	c.server.sendBlocking(commands...)
	c.ref.sendBlocking(step.Args)
	if r.ref.isBlocked(c.refID) {
		if step.is(blocks) {
			c.waiting = &step
			r.events[len(r.events)-1].Reply = "(waits)"
			r.doubtWatchers(step)
			return 1
		}
		r.ref.ask("CLIENT", "UNBLOCK", c.refID, "TIMEOUT")
	}
	got := c.server.read(step.Args)
	r.logReply(got)
	r.compare(step, got, c.ref.read(step.Args))
	r.conclude([]exchange{{step, got}}, false)
	if len(commands) > 1 {
		next := r.log(steps[1])
		got = c.server.read(next.Args)
		r.logReply(got)
		r.conclude(r.follow(next, got), false)
	}
	return len(commands)
}

func (r *round) canFollow(wait, next Step) bool {
	return wait.is(timesOut) && wait.Delivery == Together && next.Client == wait.Client && r.isPlain(next) &&
		next.is(creates) && next.Fault == "" && r.setup.Policy == "" && !r.anyWaiter()
}

func (r *round) anyWaiter() bool {
	return len(r.waiters()) > 0
}

func (r *round) waiters() []Client {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r.clients)), func(name Client) bool { return r.clients[name].waiting == nil })
}

// settleWaiters requires a reply for each waiter that the reference has served, and
// reports whether there was one.
func (r *round) settleWaiters() (woke bool) {
	for _, name := range r.waiters() {
		c := r.clients[name]
		if r.ref.isBlocked(c.refID) {
			continue
		}
		step := *c.waiting
		want := c.ref.read(step.Args)
		if isError(want) { // its stream is gone; the course lets such a client wait on
			r.giveUp(name, true)
			continue
		}
		r.compare(step, c.server.read(step.Args), want)
		c.waiting, woke = nil, true
		r.doubtWatchers(step)
		r.mention(step)
	}
	return woke
}

// giveUp has a blocked client hang up.
func (r *round) giveUp(name Client, mayHaveReply bool) {
	c := r.clients[name]
	if rest := c.server.hangUp(); rest != "" && !mayHaveReply {
		r.check(&Failure{
			Property: RightReply, Command: c.waiting.Name(), Chapter: c.waiting.spec.chapter,
			Problem: Spell(c.waiting.Args) + " should still be waiting, but was answered with " + quote(rest) + ".",
		})
	}
	r.disconnect(name)
}

func (r *round) dismissWaiters() {
	for _, name := range r.waiters() {
		r.giveUp(name, false)
	}
}
