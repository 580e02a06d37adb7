package bench

import (
	"cmp"
	"fmt"
	"math"
)

const (
	clients     = 50
	maxRequests = 20_000_000
)

// rate is a row that measures requests a second.
type rate struct {
	name      string
	pipeline  int
	setup     string // if set, a command to send once beforehand
	command   string
	valueSize int // see Load
	guard     guard
}

func (w rate) heading(Options) Result {
	return Result{Name: fmt.Sprintf("%s, pipeline %d", w.name, w.pipeline), Unit: Rate}
}

func (w rate) needs() []string {
	commands := append([]string{w.command}, w.guard.needs...)
	if w.setup != "" {
		return append([]string{w.setup}, commands...)
	}
	return commands
}

func (w rate) measure(p *panel, r *Result) error {
	if err := p.each(0, w.prepare); err != nil {
		return err
	}
	requests, err := w.size(p)
	if err != nil {
		return err
	}
	return p.rounds(r, p.Rounds, func(s *Server) (Sample, error) { return w.run(p, s, requests) })
}

func (w rate) prepare(s *Server) error {
	if w.setup == "" {
		return nil
	}
	_, err := s.Do(w.setup)
	return err
}

// size returns how many requests keep the slowest server busy for RunTime. Its
// trial runs, which grow until they are long enough to tell, warm the servers up.
func (w rate) size(p *panel) (int, error) {
	return w.sizeBy(p, func(s *Server, requests int) (Sample, error) { return w.run(p, s, requests) })
}

// sizeBy is size for a row that has its own way to make a run.
func (w rate) sizeBy(p *panel, run func(s *Server, requests int) (Sample, error)) (int, error) {
	first := 5000.0
	if w.valueSize > 0 {
		first = 500
	}
	for requests := w.whole(first); ; requests = w.whole(4 * float64(requests)) {
		slower := math.Inf(1)
		err := p.each(0, func(s *Server) error {
			sample, err := run(s, requests)
			slower = min(slower, sample.Value)
			return err
		})
		if err != nil {
			return 0, err
		}
		if enough := w.whole(slower * p.RunTime.Seconds()); enough <= 8*requests {
			return enough, nil
		}
	}
}

// whole rounds requests up to full pipelines for every client, and to enough of
// them for redis-benchmark's clock, which counts milliseconds.
func (w rate) whole(requests float64) int {
	wave := clients * w.pipeline
	return wave * max(int(math.Ceil(min(requests, maxRequests)/float64(wave))), 10)
}

func (w rate) run(p *panel, s *Server, requests int) (Sample, error) {
	keys := p.Keys
	if w.valueSize > 0 {
		keys = largeKeys(keys, w.valueSize)
	}
	if w.guard.before != nil {
		if err := w.guard.before(s.Conn, keys, requests); err != nil {
			return Sample{}, err
		}
	}
	load := Load{
		Command: w.command, ValueSize: w.valueSize, Range: cmp.Or(w.guard.span, keys),
		Clients: clients, Pipeline: w.pipeline, Requests: requests,
	}
	sample, err := load.Run(p.ctx, p.Cores, s)
	if err == nil && w.guard.after != nil {
		err = w.guard.after(s.Conn, keys, requests)
	}
	return sample, err
}
