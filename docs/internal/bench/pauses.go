package bench

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"time"
)

// pausesDepth is small enough that a pipeline takes well under a millisecond, so a
// long round trip is one slow command, not many.
const pausesDepth = 200

// pauses is a row that grows an empty server to Options.Keys keys, deletes them
// all, and measures the longest round trip on the way. That includes whatever
// else the machine made either side wait for.
type pauses struct{}

func (pauses) heading(o Options) Result {
	return Result{Name: "pauses, to " + commas(o.Keys) + " keys and back", Unit: Pause}
}

func (pauses) needs() []string { return []string{setKey, "DEL key", "DBSIZE"} }

func (pauses) measure(p *panel, r *Result) error {
	unpin, err := p.Cores.PinSelf()
	if err != nil {
		return err
	}
	defer unpin()
	return p.rounds(r, 1, func(s *Server) (Sample, error) {
		up, err := visitAll(s, shuffled(p.Keys, 1), stringKeys.command, p.Keys)
		if err != nil {
			return Sample{}, err
		}
		down, err := visitAll(s, shuffled(p.Keys, 2), format("DEL key:%012d"), 0)
		fmt.Fprintf(p.Progress, " [%s: %.1f ms growing, %.1f ms deleting]", p.contender(s).Name, millis(up), millis(down))
		return Sample{Value: millis(max(up, down))}, err
	})
}

// visitAll sends a command for each key, after which the server must hold left keys.
func visitAll(s *Server, keys []int, command func(int) string, left int) (time.Duration, error) {
	// Our own garbage is collected between pipelines, or that would count as a pause.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	longest, err := s.Pipe(len(keys), pausesDepth, func(i int) string {
		if i%(1000*pausesDepth) == 0 {
			runtime.GC()
		}
		return command(keys[i])
	})
	if err != nil {
		return 0, err
	}
	return longest, s.expect("DBSIZE", left, left)
}

func millis(d time.Duration) float64 {
	return d.Seconds() * 1000
}
