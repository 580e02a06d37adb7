package chaos

import (
	"slices"
	"strings"
	"time"

	"example.com/redigo/docs/internal/resp"
)

// client is a pair of connections that get the same commands.
type client struct {
	server, ref *conn
	refID       string

	// queue holds a transaction, from its MULTI on. The reference gets it only at
	// EXEC, when the server's choices are known.
	queue   []exchange
	watched []string
	inDoubt bool  // a watched key got a write that not all servers count as a change
	waiting *Step // the command in which it is blocked
}

// exchange is a command and the server's reply.
type exchange struct {
	step  Step
	reply resp.Reply
}

// client returns a client that can send. One that is still blocked hangs up, and connects again.
func (r *round) client(name Client) *client {
	if c := r.clients[name]; c != nil && c.waiting != nil {
		r.giveUp(name, false)
	}
	if r.clients[name] == nil {
		c := &client{server: r.primary.dial(), ref: r.dial(r.ref.addr, nil)}
		c.refID = c.ref.ask("CLIENT", "ID").Text
		if name == "B" && r.setup.RESP3 {
			c.server.ask("HELLO", "3")
			c.ref.ask("HELLO", "3")
		}
		r.clients[name] = c
	}
	return r.clients[name]
}

// disconnect closes a client's connections, which the server may not notice at once.
func (r *round) disconnect(name Client) {
	c := r.clients[name]
	r.ref.ask("CLIENT", "KILL", "ID", c.refID)
	c.server.close()
	c.ref.close()
	delete(r.clients, name)
}

// makesSense reports whether a command's outcome would be known.
func (r *round) makesSense(step Step) bool {
	if step.Client == OnReplica || step.Name() == "WAIT" {
		if r.pair == nil {
			return false
		}
	}
	if c := r.clients[step.Client]; c != nil && c.queue != nil {
		return r.makesSenseIn(c.queue, step)
	}
	// Redis and the course refuse a write for lack of room at different times.
	return step.Name() != "MULTI" || r.setup.Policy == "" || r.setup.Policy == "allkeys-lru"
}

func (r *round) makesSenseIn(queue []exchange, step Step) bool {
	if step.is(admin) || step.Name() == "MULTI" || step.Name() == "WATCH" {
		return false
	}
	// A server may evict inside a transaction or after it. Both give the same replies if
	// the transaction has only one key, or never looks at what a key holds.
	keys, allBlind := slices.Clone(step.keys), step.is(blind|control)
	for _, queued := range queue {
		keys, allBlind = append(keys, queued.step.keys...), allBlind && queued.step.is(blind|control)
	}
	oneKey := len(slices.Compact(keys)) <= 1 && step.Name() != "DBSIZE" && step.Name() != "SCAN"
	return r.setup.Policy == "" || oneKey || allBlind || step.is(control)
}

// batch returns the first step, and those that can be sent together with it. The order
// in which the server runs different clients' commands must not matter.
func (r *round) batch(steps []Step) []Step {
	independent := func(a, b Step) bool {
		if a.Name() == "BGSAVE" && b.Fault == NoRoom { // see crowdDisk
			return false
		}
		if r.setup.Policy != "" { // what is evicted is only found out afterwards
			return r.setup.Policy == "allkeys-lru" && a.Client == b.Client && (a.is(blind) || a.Name() == "BGSAVE") && b.is(blind)
		}
		shared := slices.ContainsFunc(a.keys, func(key string) bool { return slices.Contains(b.keys, key) })
		return a.Client == b.Client || (!shared && a.keys != nil && b.keys != nil)
	}
	if r.anyWaiter() || !r.isPlain(steps[0]) {
		return steps[:1]
	}
	n := 1
	for n < len(steps) && steps[n-1].Delivery == Together && r.isPlain(steps[n]) {
		if slices.ContainsFunc(steps[:n], func(earlier Step) bool { return !independent(earlier, steps[n]) }) {
			break
		}
		n++
	}
	return steps[:n]
}

// isPlain reports whether a step is a command that is answered at once, and leaves its client as it was.
func (r *round) isPlain(s Step) bool {
	c := r.clients[s.Client]
	return s.Args != nil && (s.Fault == "" || s.Fault == NoRoom) && s.Client != OnReplica && s.Client != subscriber &&
		s.Name() != "WAIT" && !s.is(blocks|timesOut|control) && (c == nil || c.queue == nil)
}

// askTogether sends a batch of commands, and only then reads and checks their replies.
func (r *round) askTogether(batch []Step) {
	if slices.ContainsFunc(batch, func(s Step) bool { return s.Fault == NoRoom }) {
		r.crowdDisk()
		defer func() { r.check(r.primary.disk.Mend()) }()
	}
	first := len(r.events)
	sent := r.sendTogether(batch)
	mixed := slices.ContainsFunc(batch, func(s Step) bool { return s.Client != batch[0].Client })
	var replies []resp.Reply
	for i, step := range sent {
		replies = append(replies, r.clients[step.Client].server.read(step.Args))
		r.events[first+i].Reply = show(replies[i])
	}
	var ran []exchange
	for i, step := range sent {
		ran = append(ran, r.follow(step, replies[i])...)
		if i == len(sent)-1 || (!mixed && r.setup.Policy == "") {
			r.conclude(ran, mixed || (len(sent) > 1 && r.setup.Policy != ""))
			ran = nil
		}
	}
}

// sendTogether writes each client's commands in one packet, and returns them as they were sent.
func (r *round) sendTogether(batch []Step) (sent []Step) {
	requests := map[Client][][]string{}
	for _, step := range batch {
		c := r.client(step.Client)
		if step.isChoice() && step.Name() == "XCLAIM" {
			r.sleep(2 * time.Millisecond) // so that the entry has been idle
		}
		if startsShortLifetime(step, c) {
			r.window.add(time.Now(), time.Now(), r.pace.short)
		}
		sent = append(sent, r.log(step))
		requests[step.Client] = append(requests[step.Client], sent[len(sent)-1].Args)
	}
	for name, commands := range requests {
		server := r.clients[name].server
		server.asked = commands[0]
		data := encode(commands...)
		if batch[0].Delivery == Split {
			cut := 1 + int(batch[0].Luck%uint64(len(data)-1))
			server.write(data[:cut])
			r.sleep(time.Millisecond)
			data = data[cut:]
		}
		server.write(data)
	}
	return sent
}

func startsShortLifetime(step Step, c *client) bool {
	queued := slices.ContainsFunc(c.queue, func(e exchange) bool { return e.step.HasShortLifetime() })
	return step.HasShortLifetime() || (step.Name() == "EXEC" && queued)
}

// follow checks the server's reply to a step, and has the reference do the same. It
// returns the commands that have run: none, this one, or those of a transaction.
func (r *round) follow(step Step, got resp.Reply) []exchange {
	c := r.clients[step.Client]
	if startsShortLifetime(step, c) {
		r.window.add(time.Now(), time.Now(), r.pace.short)
	}
	switch name := step.Name(); {
	case step.is(admin):
		r.followAdmin(step, got)
		return nil
	case name == "MULTI", c.queue != nil && name != "EXEC" && name != "DISCARD":
		r.followQueued(c, step, got)
		return nil
	case c.queue != nil:
		return r.followTransaction(c, step, got)
	case code(got) == "OOM" && r.mayRefuse(step):
		return nil
	case name == "WATCH":
		c.watched = append(c.watched, step.keys...)
	case name == "UNWATCH":
		c.watched, c.inDoubt = nil, false
	}
	m := mirrorOf(step, got)
	r.requireRight(step, got, m.judge(c.ref.askAll(m.commands)))
	return []exchange{{step, got}}
}

// conclude notes what commands have changed, and checks what follows from that.
// anyOrder says that a crash may have kept any of those changes without the others.
func (r *round) conclude(ran []exchange, anyOrder bool) {
	if len(ran) == 0 && !anyOrder {
		return
	}
	for _, e := range ran {
		r.doubtWatchers(e.step)
	}
	woke := r.settleWaiters()
	evicted := r.followEviction(ran, woke)
	if !anyOrder && !evicted && !woke && !slices.ContainsFunc(ran, func(e exchange) bool { return e.step.is(writes) }) {
		return
	}
	m := moment{cause: ran}
	switch {
	case evicted:
		m.loose, m.evicted = allKeys, true
	case woke || anyOrder:
		m.loose = r.changedKeys(ran)
	}
	r.record(m)
}

// doubtWatchers notes that nobody can say whether this write breaks a WATCH.
func (r *round) doubtWatchers(step Step) {
	if !step.is(vague) && step.Name() != "ZINCRBY" {
		return
	}
	for _, c := range r.clients {
		if slices.ContainsFunc(step.keys, func(key string) bool { return slices.Contains(c.watched, key) }) {
			c.inDoubt = true
		}
	}
}

// askSubscriber sends the subscriber's command, and compares the messages that come before its reply.
func (r *round) askSubscriber(step Step) {
	c := r.client(subscriber)
	if step.spec != nil {
		r.log(step)
	}
	c.server.send(step.Args)
	c.ref.send(step.Args)
	for {
		got, want := c.server.read(step.Args), c.ref.read(step.Args)
		r.compare(step, got, want)
		if item(want, 0).Text != "message" {
			if step.spec != nil {
				r.logReply(got)
			}
			return
		}
	}
}

// slowEchoes are more than the kernel's buffers take.
var slowEchoes = slices.Repeat([][]string{{"ECHO", strings.Repeat("slow", 128<<10)}}, 12)

func (r *round) startSlowReader() {
	r.letTimePass(true)
	r.slow = r.primary.dial()
	r.check(r.slow.tcp.SetReadBuffer(64 << 10))
	r.slow.send(slowEchoes...)
}

// finishSlowReader requires that the slow reader, if there is one, get all its replies.
func (r *round) finishSlowReader() {
	if r.slow == nil {
		return
	}
	r.check(r.slow.tcp.SetReadBuffer(1 << 20))
	for _, args := range slowEchoes {
		if r.slow.read(args).Text != args[1] {
			r.failf(RightReply, "A client that read its replies late got other bytes than it had sent with ECHO.")
		}
	}
	r.slow.close()
	r.slow = nil
}
