package admin

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

func infoCommandStats(c call, r *report) {
	for _, cmd := range c.node.AllCommands() {
		s := c.Engine.Stats.Of(cmd)
		if s.Calls+s.Rejected+s.Failed == 0 {
			continue
		}
		perCall := s.Took.Seconds() * 1e6 / float64(max(s.Calls, 1))
		r.text("cmdstat_"+cmd.Name, fmt.Sprintf("calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
			s.Calls, s.Took.Microseconds(), perCall, s.Rejected, s.Failed))
	}
}

func infoErrorStats(c call, r *report) {
	counts := c.Engine.Stats.ErrorCodes
	for _, code := range slices.Sorted(maps.Keys(counts)) {
		r.text("errorstat_"+code, "count="+strconv.FormatInt(counts[code], 10))
	}
}
