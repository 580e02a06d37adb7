package bench

import (
	"os"
	"strings"
	"time"
)

// replay is a row that starts a second server on a copy of each one's log, and
// measures the keys that it loads in a second, from its launch to its first reply.
type replay struct {
	flags string
}

func (replay) heading(Options) Result {
	return Result{Name: "replay of the log, keys", Unit: Rate}
}

func (replay) needs() []string { return []string{"DBSIZE"} }

func (w replay) measure(p *panel, r *Result) error {
	return p.rounds(r, p.Rounds, func(s *Server) (Sample, error) {
		dir, err := os.MkdirTemp("", "redigo-bench")
		if err != nil {
			return Sample{}, err
		}
		defer func() { _ = os.RemoveAll(dir) }() // at worst, the system clears it later
		if err := os.CopyFS(dir, os.DirFS(s.Dir)); err != nil {
			return Sample{}, err
		}
		launched := time.Now()
		second, err := Start(p.ctx, p.Cores, p.contender(s).Program, append(strings.Fields(w.flags), "--dir", dir)...)
		if err != nil {
			return Sample{}, err
		}
		defer second.Stop()
		return Sample{Value: float64(p.Keys) / time.Since(launched).Seconds()}, second.expect("DBSIZE", p.Keys, p.Keys)
	})
}

// rewrite is a row that measures the longest round trip of a SET while the log is compacted.
type rewrite struct{}

func (rewrite) heading(Options) Result {
	return Result{Name: "pauses, during a rewrite", Unit: Pause}
}

func (rewrite) needs() []string { return []string{"BGREWRITEAOF", "INFO persistence"} }

func (rewrite) measure(p *panel, r *Result) error {
	return p.rounds(r, p.Rounds, func(s *Server) (Sample, error) {
		longest, err := s.Pipe(1, 1, func(int) string { return "BGREWRITEAOF" })
		for busy := true; busy && err == nil && p.ctx.Err() == nil; {
			var pause time.Duration
			if pause, err = s.Pipe(100, 1, stringKeys.command); err == nil {
				var info string
				info, err = s.Text("INFO persistence")
				busy = strings.Contains(info, "aof_rewrite_in_progress:1") || strings.Contains(info, "aof_rewrite_scheduled:1")
			}
			longest = max(longest, pause)
		}
		return Sample{Value: millis(longest)}, err
	})
}
