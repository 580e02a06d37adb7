package check

import (
	"slices"
	"strings"
)

// signs lists, for each chapter that a learner may skip, the commands and flags that it
// adds. The commands need arguments or change nothing, so it is safe to send them bare.
var signs = map[int][]string{
	7:  {"CLIENT", "HELLO", "INFO"},
	8:  {"SCAN"},
	9:  {"ZADD", "ZSCORE", "ZRANGE"},
	10: {"GEOADD", "GEOPOS", "GEOSEARCH"},
	11: {"BF.ADD", "BF.EXISTS", "BF.RESERVE"},
	12: {"CMS.INITBYDIM", "CMS.INCRBY", "CMS.QUERY"},
	13: {"--maxkeys 0"},
	14: {"--appendonly no"},
	15: {"LPUSH", "BLPOP", "WATCH", "SUBSCRIBE"},
	16: {"XADD", "XREAD", "XGROUP"},
}

// hasStarted reports whether the server shows any sign of a chapter.
func (r *runner) hasStarted(chapter int) bool {
	return slices.ContainsFunc(signs[chapter], func(sign string) (shown bool) {
		t := &session{runner: r}
		defer t.hangUp()
		if r.server.restore(r.ctx) != nil {
			return false // the next check reports it
		}
		err := t.attempt(func(t *session) {
			if strings.HasPrefix(sign, "--") {
				t.restart(strings.Fields(sign)...)
				shown = true
			} else {
				shown = !strings.Contains(t.dial().ask(sign).is(anything).raw, "unknown command")
			}
		})
		// A command that gets no reply is a broken one. A flag that stops the start is unknown.
		return shown || (err != nil && !strings.HasPrefix(sign, "--"))
	})
}
