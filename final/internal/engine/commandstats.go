package engine

import (
	"fmt"

	"example.com/redigo/internal/command"
)

// allCommands returns every command, each followed by its subcommands.
func (e *Engine) allCommands() (all []*command.Command) {
	for _, cmd := range e.table.List() {
		all = append(all, cmd)
		all = append(all, cmd.Subcommands.List()...)
	}
	return all
}

// countRejection counts a request that was refused before it ran, if it names a command.
func (e *Engine) countRejection(args [][]byte) {
	if cmd := e.table.FindLeaf(args); cmd != nil {
		cmd.Stats.Rejected++
	}
}

func infoCommandStats(e *Engine, r *report) {
	for _, cmd := range e.allCommands() {
		s := cmd.Stats
		if s.Calls+s.Rejected+s.Failed == 0 {
			continue
		}
		perCall := s.Took.Seconds() * 1e6 / float64(max(s.Calls, 1))
		r.text("cmdstat_"+cmd.Name, fmt.Sprintf("calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
			s.Calls, s.Took.Microseconds(), perCall, s.Rejected, s.Failed))
	}
}
