package check

import (
	"slices"
	"strings"
)

// signs lists, for each chapter, commands and flags that it adds. The commands have the
// wrong number of arguments or change nothing, so it is safe to send them.
var signs = map[int][]string{
	4:  {"GET", "SET", "DEL"},
	5:  {"EXPIRE", "PERSIST", "--expire-sample 20"},
	6:  {"TYPE", "SADD"},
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
	17: {"SAVE too many", "BGSAVE too many"},
	18: {"PSYNC", "REPLICAOF", "WAIT"},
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
			words := strings.Fields(sign)
			if strings.HasPrefix(sign, "--") {
				t.restart(words...)
				shown = true
			} else {
				shown = !strings.Contains(t.dial().ask(words[0], words[1:]...).is(anything).raw, "unknown command")
			}
		})
		// A command that gets no reply is a broken one. A flag that stops the start is unknown.
		return shown || (err != nil && !strings.HasPrefix(sign, "--"))
	})
}

// speaksRESP reports whether the server answers a PING with a status or an error, as no echo does.
func (r *runner) speaksRESP() (speaks bool) {
	t := &session{runner: r}
	defer t.hangUp()
	err := t.attempt(func(t *session) {
		speaks = !strings.HasPrefix(t.dial().ask("PING").is(anything).raw, "*")
	})
	return err == nil && speaks
}
