package sweep

import (
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"example.com/redigo/docs/internal/bench"
)

const (
	pipeline = 32
	// With several clients, the server finds a batch waiting and does not sleep.
	clients = 4
	// A row has this many different batches at most, of about so many bytes in all.
	maxBatches, maxBytes = 128, 4 << 20
	// steadyBatches is enough of them where they can be sent again and again.
	steadyBatches = 8
)

// runner runs one row on one server.
type runner struct {
	row
	server  *bench.Server
	clients []*client // after those that send the load come any subscribers
	dump    string

	cpu      time.Duration
	requests int
}

// reset is sent before a row's data.
var reset = encode(command{"FLUSHALL", "SYNC"}, command{"CONFIG", "SET", "maxmemory-policy", "noeviction"})

// open connects and loads the row's data. The caller must call close, even after an error.
func (r *runner) open(data batch) error {
	count := clients
	if r.subscribers {
		count += r.size.n
	}
	for i := range count {
		c, err := dial(r.server.Addr)
		if err != nil {
			return err
		}
		r.clients = append(r.clients, c)
		if i >= clients {
			err = c.listen()
		} else if r.resp3 {
			err = c.do(encode(command{"HELLO", "3"}))
		}
		if err != nil {
			return err
		}
	}
	err := r.clients[0].do(reset)
	if err == nil {
		err = r.clients[0].do(data)
	}
	if err == nil && strings.Contains(r.untimed+r.timed, "<dump>") {
		r.dump, err = r.server.Text("DUMP k")
	}
	return err
}

func (r *runner) close() {
	for _, c := range r.clients {
		bench.Reset(c.conn)
	}
}

// encode returns a template's commands for count cycles, starting at first.
func (r *runner) encode(template string, first, count int) (b batch) {
	if template == "" {
		return b
	}
	for i := range count {
		scope := r.size.cycle(first + i)
		scope.dump = r.dump
		b.add(scope.commands(template)...)
	}
	return b
}

// probe runs one cycle, and returns the shape of its replies.
func (r *runner) probe() (string, error) {
	if err := r.clients[0].do(r.encode(r.untimed, 0, 1)); err != nil {
		return "", err
	}
	replies, err := r.clients[0].ask(r.encode(r.timed, 0, 1))
	if err != nil {
		return "", err
	}
	return r.shape(replies)
}

// plan is the batches of one round.
type plan struct {
	untimed, timed []batch
}

// plan encodes about so many cycles.
func (r *runner) plan(cycles int) (p plan) {
	perBatch := min(cycles, pipeline/(1+strings.Count(r.timed, " ; ")))
	batches, distinct := cycles/perBatch, maxBatches
	if r.untimed == "" {
		distinct = steadyBatches
	}
	for bytes := 0; len(p.timed) < min(batches, distinct) && bytes < maxBytes; {
		first := len(p.timed) * perBatch
		timed := r.encode(r.timed, first, perBatch)
		p.untimed, p.timed = append(p.untimed, r.encode(r.untimed, first, perBatch)), append(p.timed, timed)
		bytes += len(timed.data)
	}
	for i := 0; r.untimed == "" && len(p.timed) < batches; i++ {
		p.timed = append(p.timed, p.timed[i])
	}
	return p
}

// calibrate returns a plan that takes about so long. Its trials warm the server up.
func (r *runner) calibrate(round time.Duration) (plan, error) {
	const growth = 6
	for cycles := 1; ; cycles *= growth {
		p := r.plan(cycles)
		took, err := r.trial(p)
		if err == nil && took*growth > round { // unless that was a hiccup
			var again time.Duration
			again, err = r.trial(p)
			took = min(took, again)
		}
		if err != nil {
			return p, err
		}
		if took*growth > round || r.untimed != "" && cycles > maxBatches*pipeline {
			return r.plan(max(cycles*int(round)/int(took), 1)), nil
		}
	}
}

func (r *runner) trial(p plan) (time.Duration, error) {
	start := time.Now()
	err := r.drive(p.untimed)
	if err == nil {
		err = r.drive(p.timed)
	}
	return time.Since(start), err
}

// drive hands the batches to the clients in turn. Each has one batch in flight.
func (r *runner) drive(batches []batch) error {
	for i, b := range batches {
		c := r.clients[i%clients]
		if err := c.skip(); err != nil {
			return err
		}
		if err := c.send(b); err != nil {
			return err
		}
	}
	for _, c := range r.clients[:clients] {
		if err := c.skip(); err != nil {
			return err
		}
	}
	return nil
}

// round adds one round to the totals.
func (r *runner) round(p plan) error {
	if err := r.drive(p.untimed); err != nil {
		return err
	}
	_, before, err := r.rest()
	if err != nil {
		return err
	}
	if err := r.drive(p.timed); err != nil {
		return err
	}
	after, _, err := r.rest()
	r.cpu += after - before
	for _, b := range p.timed {
		r.requests += b.requests
	}
	return err
}

// rest waits until the server is idle, and returns its CPU time before and after a
// quiet moment. So a round pays for what it has left to a garbage collector or to
// a thread that frees memory.
func (r *runner) rest() (before, after time.Duration, err error) {
	const moment, idle, maxMoments = 400 * time.Microsecond, 150 * time.Microsecond, 1000
	after, err = r.server.UsedCPU()
	for i := 0; i < maxMoments && err == nil; i++ {
		pause(moment)
		before = after
		if after, err = r.server.UsedCPU(); after-before < idle {
			break
		}
	}
	return before, after, err
}

// pause sleeps for less than the millisecond to which time.Sleep may round up.
func pause(d time.Duration) {
	timeout := unix.NsecToTimeval(d.Nanoseconds())
	_, _ = unix.Select(0, nil, nil, nil, &timeout) // a signal only makes it shorter
}
