package replication

import (
	"context"
	"sync"
)

// Replica starts and stops the link, and has the event loop apply what the link receives.
type Replica struct {
	OwnPort int
	Wake    func() // ends the loop's sleep; any goroutine may call it
	Link    *Link  // nil unless the server follows a primary

	load    func(snapshot []byte) error
	apply   func(commands [][]string) error
	tasks   chan func() // see onLoop
	cut     func()
	running sync.WaitGroup
}

// NewReplica returns a replica that follows nobody yet. Only RunTasks calls load and apply.
func NewReplica(load func(snapshot []byte) error, apply func(commands [][]string) error) *Replica {
	return &Replica{load: load, apply: apply, tasks: make(chan func(), 1)}
}

// Follow starts a link to the primary at addr. There must be no other link.
func (r *Replica) Follow(addr string) {
	ctx, cancel := context.WithCancel(context.Background())
	link := &Link{Addr: addr, OwnPort: r.OwnPort}
	link.Load = func(snapshot []byte) error {
		return r.onLoop(ctx, func() error { return r.load(snapshot) })
	}
	link.Apply = func(commands [][]string) error {
		return r.onLoop(ctx, func() error { return r.apply(commands) })
	}
	r.Link, r.cut = link, cancel
	r.running.Go(func() { link.Run(ctx) })
}

// Stop cuts the link, if there is one.
func (r *Replica) Stop() {
	if r.Link != nil {
		r.cut()
	}
	r.Link = nil
}

// Close cuts the link, and waits for its goroutine.
func (r *Replica) Close() {
	r.Stop()
	r.running.Wait()
}

// onLoop has the event loop call work, and waits for its result. That is how
// another goroutine can change the data with no lock.
func (r *Replica) onLoop(ctx context.Context, work func() error) error {
	result := make(chan error, 1)
	task := func() {
		if ctx.Err() == nil { // the link may have been cut meanwhile
			result <- work()
		}
	}
	select {
	case r.tasks <- task:
		r.Wake()
	case <-ctx.Done():
	}
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// RunTasks runs what another goroutine has asked for with onLoop.
func (r *Replica) RunTasks() {
	if len(r.tasks) > 0 {
		task := <-r.tasks
		task()
	}
}

// Info returns INFO's lines about the server's role, in Redis's older words.
func (r *Replica) Info() string {
	switch {
	case r.Link == nil:
		return "role:master\r\n"
	case r.Link.Up.Load():
		return "role:slave\r\nmaster_link_status:up\r\n"
	}
	return "role:slave\r\nmaster_link_status:down\r\n"
}
