package bench

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// largeValues returns the rows for values of size bytes.
func largeValues(label string, size int) group {
	data := dataset{valueSize: size, command: func(i int) string {
		return fmt.Sprintf("SET key:%012d %s", i, strings.Repeat("v", size))
	}}
	get := rate{name: "GET of " + label, pipeline: 1, command: getKey, valueSize: size, guard: sameKeys}
	set := rate{name: "SET of " + label, pipeline: 1, command: setKey, valueSize: size, guard: sameKeys}
	return group{data: data, rows: []row{get, set, busyMemory{set}}}
}

// largeKeys returns how many values of size bytes stand in for so many small keys.
// For the usual million, they come to 200 MB.
func largeKeys(keys, size int) int {
	const bytesPerKey, maxBytes = 200, 1 << 30
	return max(min(keys*bytesPerKey, maxBytes)/size, 1)
}

// busyMemory is a row that measures the most resident memory seen during a rate's
// run. That includes the values on their way in, and any garbage.
type busyMemory struct {
	load rate
}

func (m busyMemory) heading(Options) Result {
	return Result{Name: "memory, during " + m.load.name, Unit: Bytes}
}

func (m busyMemory) needs() []string { return m.load.needs() }

func (m busyMemory) measure(p *panel, r *Result) error {
	requests, err := m.load.size(p)
	if err != nil {
		return err
	}
	return p.rounds(r, 1, func(s *Server) (Sample, error) {
		done := make(chan error, 1)
		go func() {
			_, err := m.load.run(p, s, requests)
			done <- err
		}()
		return p.peak(s.RSS, done)
	})
}

// peak samples a server's memory until done yields the outcome of its work.
func (p *panel) peak(memory func(context.Context) (int64, error), done <-chan error) (Sample, error) {
	const interval = 20 * time.Millisecond
	var peak Sample
	for {
		now, err := memory(p.ctx)
		if err != nil {
			return Sample{}, errors.Join(err, <-done)
		}
		peak.Value = max(peak.Value, float64(now))
		select {
		case err := <-done:
			return peak, err
		case <-time.After(interval):
		}
	}
}
