package chaos

import (
	"errors"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"

	"example.com/redigo/docs/internal/disk"
	"example.com/redigo/docs/internal/resp"
)

// promise describes a command that a fault has caught before its reply counted.
// The zero value says that there is none.
type promise struct {
	broken bool
	before int          // the latest moment before the command
	saved  []int        // the snapshots before it
	from   disk.Instant // where the disk was then
}

func (s Step) luck() *rand.Rand {
	return rand.New(rand.NewPCG(s.Luck, 0))
}

// followAdmin notes what the reply to SAVE, BGSAVE, BGREWRITEAOF or WAIT promises.
func (r *round) followAdmin(step Step, got resp.Reply) {
	if step.Name() == "WAIT" {
		r.followWait(got)
		return
	}
	if isError(got) && (r.working || r.pair != nil || step.Fault == FullDisk || (step.Name() == "BGREWRITEAOF" && r.setup.Fsync == "")) {
		r.saved = append(r.saved, r.latest()) // a save can fail after its rename
		return
	}
	if got.Kind != '+' {
		r.requireRight(step, got, "a simple string")
	}
	switch step.Name() {
	case "SAVE":
		r.saved = []int{r.latest()}
	case "BGSAVE":
		r.saved, r.working = append(r.saved, r.latest()), true
		r.lastBegun = r.latest()
	default:
		r.working = true
	}
}

// crowdDisk leaves the disk no room for a new file. It first lets a background save
// end, because a server may rightly refuse all writes after one has failed.
func (r *round) crowdDisk() {
	if slices.ContainsFunc(r.events, func(e Event) bool { return e.Name() == "BGSAVE" }) {
		r.awaitNoSave()
	}
	r.check(r.primary.disk.Crowd())
	r.working = true // so any save or rewrite may fail
}

func (r *round) awaitNoSave() {
	if !r.await(func() bool { return r.primary.info("persistence", "rdb_bgsave_in_progress") == "0" }) {
		r.failf(StaysUp, "After %v, INFO still does not say rdb_bgsave_in_progress:0.", r.pace.patience)
	}
}

// awaitSave waits for a background save. After that, its snapshot must be the one in the file.
func (r *round) awaitSave() {
	r.letTimePass(true)
	r.awaitNoSave()
	if slices.Contains(r.saved, r.lastBegun) && r.working {
		r.saved = []int{r.lastBegun}
	}
	r.working = false
}

// awaitSync gives everysec its second, and more on a busy machine.
func (r *round) awaitSync() {
	r.letTimePass(true)
	unsynced := func(f disk.File) bool { return f.Name == "appendonly.aof" && (f.Durable < f.Size || !f.Named) }
	for end := time.Now().Add(time.Second + r.pace.patience); time.Now().Before(end); r.sleep(50 * time.Millisecond) {
		if !slices.ContainsFunc(r.primary.files(), unsynced) {
			break
		}
	}
	r.durable = r.latest()
	r.primary.answered()
}

// slowDownBeforeCrash slows the disk if a crash comes right after the next commands.
// A server that replies first and writes a moment later would otherwise win that race.
func (r *round) slowDownBeforeCrash(steps []Step) {
	next := 1
	for next < len(steps) && steps[next].Args != nil && steps[next-1].Delivery == Together {
		next++
	}
	crashes := next < len(steps) && steps[next].Args == nil && (steps[next].Fault == Kill || steps[next].Fault == PowerCut)
	if crashes && steps[0].Args != nil && r.setup.Fsync != "" && r.primary.disk != nil && !r.window.isOpen() {
		r.check(r.primary.disk.Slow())
	}
}

// askDuringFault sends a command, during which the disk fails or the power is cut.
func (r *round) askDuringFault(step Step) {
	c := r.client(step.Client)
	r.dismissWaiters()
	r.finishSlowReader()
	p := promise{broken: true, before: r.latest(), saved: slices.Clone(r.saved), from: r.primary.answeredAt}
	switch {
	case step.Fault == PowerCut: // the journal lets us choose its instant afterwards
		r.askTogether([]Step{step})
		r.restart(step, p)
	case step.Fault == FailedSync && r.setup.Fsync == "everysec" && step.is(blind) && r.canFailDuring(step, c):
		r.askUntilRefused(step, c)
		r.restart(step, p)
	case r.canFailDuring(step, c) && (step.Fault == FullDisk || r.setup.Fsync == "always"):
		p.broken = !r.askFailingDisk(step, c)
		r.restart(step, p)
	default:
		step.Fault = ""
		r.askTogether([]Step{step})
	}
}

// canFailDuring reports whether the command's effect is known, even if its reply never comes.
func (r *round) canFailDuring(step Step, c *client) bool {
	chooses := step.isChoice() || slices.ContainsFunc(c.queue, func(e exchange) bool { return e.step.isChoice() })
	queues := step.Name() == "MULTI" || (c.queue != nil && step.Name() != "EXEC")
	return !chooses && !queues && !c.inDoubt && r.setup.Policy == "" && r.pair == nil && !r.working
}

// askUntilRefused repeats a write while syncs fail. Under everysec the server finds
// that out in the background, and from then on it must not acknowledge writes.
func (r *round) askUntilRefused(step Step, c *client) {
	r.letTimePass(true)
	events, limit := len(r.events), time.Second+r.pace.patience
	for end := time.Now().Add(limit); r.askFailingDisk(step, c); r.sleep(100 * time.Millisecond) {
		if time.Now().After(end) {
			r.failf(Survives, "Every fsync has failed for %v, and %s is still acknowledged.", limit, Spell(step.Args))
		}
		r.events = r.events[:events] // the step stands once for all its repeats
	}
}

// askFailingDisk reports whether the command was acknowledged in spite of the disk.
// An error, an exit and silence are all honest.
func (r *round) askFailingDisk(step Step, c *client) bool {
	if step.Fault == FullDisk {
		r.check(r.primary.disk.Fill())
	} else {
		r.check(r.primary.disk.Break())
	}
	var got resp.Reply
	err := attempt(func() { // the server may have exited already
		step = r.sendTogether([]Step{step})[0]
		got = c.server.read(step.Args)
	})
	r.check(r.ctx.Err())
	if err == nil {
		r.logReply(got)
	}
	if err == nil && !isError(got) {
		r.conclude(r.follow(step, got), false)
		return true
	}
	if startsShortLifetime(step, c) {
		r.window.add(time.Now(), time.Now(), r.pace.short)
	}
	if step.is(admin) {
		r.saved = append(r.saved, r.latest())
		return false
	}
	ran := append(c.queue, exchange{step: step})
	for _, e := range ran {
		c.ref.ask(e.step.Args...)
	}
	r.record(moment{cause: ran})
	return false
}

// restart ends the primary as the step says, starts it again, and checks its data.
func (r *round) restart(step Step, p promise) {
	n := r.primary
	answeredAt := n.answeredAt
	if step.Fault == Stop {
		r.stopGently()
	}
	n.kill()
	r.disconnectAll(false)
	where := map[Fault]string{
		Kill: "after kill -9", Stop: "after SIGTERM and a restart", PowerCut: "after a power cut",
		FullDisk: "after a full disk and a restart", FailedSync: "after a failed fsync and a power cut",
	}[step.Fault]
	losesPower := step.Fault == PowerCut || step.Fault == FailedSync
	if losesPower {
		from := answeredAt
		if p.broken {
			from = p.from
		}
		r.check(n.disk.PowerCut(from, answeredAt, step.loss(), step.luck()))
	}
	candidates, property := r.allowedAfter(step.Fault, losesPower, p)
	r.letTimePass(false)
	r.working = false
	if r.setup.Policy != "" && property == Survives {
		r.lookWithoutLimit(where, candidates)
	}
	r.comeBack(r.setup, where)
	if r.pair != nil {
		r.pair.synced = false
	}
	r.adopt(property, where, candidates)
	if r.pair != nil {
		r.pair.link.leadTo(n.addr)
	}
}

func (r *round) comeBack(setup Setup, where string) {
	err := attempt(func() { r.primary.start(setup.Flags()) })
	if _, failed := errors.AsType[*Failure](err); failed {
		r.failf(Starts, "%s, the server does not come back.", capital(where))
	}
	r.check(err)
}

// lookWithoutLimit checks what the log itself holds. Under the limit, a server could
// evict a key again that its log has brought back, and so hide the mistake.
func (r *round) lookWithoutLimit(where string, candidates []int) {
	unlimited := r.setup
	unlimited.Policy = ""
	r.comeBack(unlimited, where)
	seen := r.observe(r.primary.control, gently)
	if _, _, ok := r.match(seen, candidates, gently); !ok {
		r.mismatch(Survives, where+", with --maxkeys left out", seen, candidates, gently)
	}
	r.primary.kill()
}

// allowedAfter returns the moments at which a server may come back.
func (r *round) allowedAfter(fault Fault, losesPower bool, p promise) ([]int, Property) {
	if r.setup.Fsync == "" {
		candidates := slices.Concat(p.saved, r.saved)
		if !p.broken {
			candidates = r.saved
		}
		if fault == Stop { // a server may save on its way down
			candidates = append(candidates, r.latest())
		}
		return candidates, OneInstant
	}
	first := r.latest()
	if p.broken {
		first = p.before
	}
	if losesPower && r.setup.Fsync != "always" {
		first = min(first, r.durable)
	}
	return r.since(first), Survives
}

func (r *round) stopGently() {
	r.letTimePass(true)
	r.finishSlowReader()
	if r.pair != nil {
		r.pair.link.release() // a server may wait for its replica
	}
	if !r.primary.process.Stop(syscall.SIGTERM, 2*r.pace.patience) {
		r.failf(StaysUp, "The server is still running %v after SIGTERM.", 2*r.pace.patience)
	}
}
