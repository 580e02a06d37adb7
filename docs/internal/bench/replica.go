package bench

import (
	"fmt"
	"math/rand/v2"
	"time"
)

// A replica is the same program as its primary, and shares the servers' core with
// it. The other core belongs to the load, which is nearly the limit as it is.

var replicaNeeds = []string{"DBSIZE", "REPLICAOF NO ONE", "INFO replication"}

// syncTime is a row that measures the full sync of an empty replica.
type syncTime struct{}

func (syncTime) heading(Options) Result {
	return Result{Name: "time, a full sync", Unit: Elapsed}
}

func (syncTime) needs() []string { return replicaNeeds }

func (syncTime) measure(p *panel, r *Result) error {
	return p.rounds(r, p.Rounds, func(s *Server) (Sample, error) {
		replica, err := Start(p.ctx, p.Cores, p.contender(s).Program)
		if err != nil {
			return Sample{}, err
		}
		defer replica.Stop()
		return p.follow(s, replica)
	})
}

// follow times a full sync, from REPLICAOF until the replica says that its link is
// up. It fails unless every key is there.
func (p *panel) follow(primary, replica *Server) (Sample, error) {
	start := time.Now()
	if _, err := replica.Do("REPLICAOF " + loopback + " " + primary.port()); err != nil {
		return Sample{}, err
	}
	err := p.until("the full sync", func() (bool, error) {
		link, err := replica.info("replication", "master_link_status")
		return link == "up", err
	})
	elapsed := time.Since(start)
	if err != nil {
		return Sample{}, err
	}
	if err := replica.expect("DBSIZE", p.Keys, p.Keys); err != nil {
		return Sample{}, fmt.Errorf("the replica: %w", err)
	}
	// Redis starts no other sync until it has noticed the end of this one's child.
	return Sample{Value: elapsed.Seconds()}, p.until("the primary's end of the sync", primary.saveIsOver)
}

// replicated is a row that measures a rate of writes on a server with one replica.
type replicated struct {
	rate
}

func (w replicated) needs() []string {
	return append(w.rate.needs(), replicaNeeds...)
}

func (w replicated) measure(p *panel, r *Result) error {
	links := map[*Server]link{}
	for _, s := range p.servers {
		replica, err := Start(p.ctx, p.Cores, p.contender(s).Program)
		if err != nil {
			return err
		}
		defer replica.Stop()
		if links[s], err = p.link(s, replica); err != nil {
			return fmt.Errorf("%s: %w", p.contender(s).Name, err)
		}
	}
	run := func(s *Server, requests int) (Sample, error) { return w.runOver(p, links[s], requests) }
	// After the sync's fork, Redis's first write to each page is a fault. A page
	// holds dozens of keys, so this many writes take nearly all of those beforehand.
	err := p.each(0, func(s *Server) error {
		_, err := run(s, w.whole(float64(p.Keys)/4))
		return err
	})
	if err != nil {
		return err
	}
	requests, err := w.sizeBy(p, run)
	if err != nil {
		return err
	}
	return p.rounds(r, p.Rounds, func(s *Server) (Sample, error) { return run(s, requests) })
}

// runOver keeps the clock going until the replica has applied every write.
// Otherwise a primary would gain by leaving its replica behind.
func (w replicated) runOver(p *panel, l link, requests int) (Sample, error) {
	sample, err := w.run(p, l.primary, requests)
	if err != nil {
		return Sample{}, err
	}
	start := time.Now()
	if err := p.catchUp(l); err != nil {
		return Sample{}, err
	}
	seconds := float64(requests)/sample.Value + time.Since(start).Seconds()
	sample.Value = float64(requests) / seconds
	return sample, l.check(p.Keys)
}

// link is a primary with a replica that follows it.
type link struct {
	primary, replica *Server
	fullSyncs        string // the primary's count of them, once the replica had joined
}

func (p *panel) link(primary, replica *Server) (link, error) {
	if _, err := p.follow(primary, replica); err != nil {
		return link{}, err
	}
	fullSyncs, err := primary.fullSyncs()
	if err != nil {
		return link{}, err
	}
	l := link{primary: primary, replica: replica, fullSyncs: fullSyncs}
	return l, p.catchUp(l)
}

// fullSyncs returns a primary's count of them, or "" if it keeps none, as a learner's need not.
func (s *Server) fullSyncs() (string, error) {
	stats, err := s.Text("INFO stats")
	return infoField(stats, "sync_full"), err
}

// catchUp writes a new value on the primary, and waits until the replica has it.
// The stream is in order, so the replica then has every earlier write too.
func (p *panel) catchUp(l link) error {
	const key = "key:000000000000"
	mark := fmt.Sprintf("%0*d", len(value), rand.Int64())
	if _, err := l.primary.Do("SET " + key + " " + mark); err != nil {
		return err
	}
	return p.until("the replica to catch up", func() (bool, error) {
		got, err := l.replica.Text("GET " + key)
		if isLoading(err) { // a full sync, which check reports
			return false, nil
		}
		return got == mark, err
	})
}

// check fails if the replica lacks keys, or has had another full sync.
func (l link) check(keys int) error {
	fullSyncs, err := l.primary.fullSyncs()
	if err != nil {
		return err
	}
	if fullSyncs != l.fullSyncs {
		return fmt.Errorf("the replica fell back to a full sync: sync_full went from %s to %s", l.fullSyncs, fullSyncs)
	}
	return l.replica.expect("DBSIZE", keys, keys)
}
