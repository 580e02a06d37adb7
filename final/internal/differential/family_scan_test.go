package differential

import (
	"slices"
	"strings"

	"example.com/redigo/internal/servertest"
)

var (
	cursor     = mostly(oneOf("0"), oneOf("", "+0", "00", "-0", "abc", " 0", "18446744073709551616"))
	scanOption = either(seq(keyword("MATCH"), pattern), seq(keyword("COUNT"), integer(-1, 4)))
)

func init() {
	ofType := seq(keyword("TYPE"), keyword("string", "set", "zset", "hash", "list", "nosuch"))
	register(family{
		rows: []row{
			scanRow("SCAN", 1, seq(cursor, options(scanOption, ofType))),
			scanRow("SSCAN", 2, seq(anyKey, cursor, options(scanOption))),
		},
	})
}

// scanRow compares whole scans. Each server has its own cursors, so a scan must
// start at 0. at is the cursor's index in the command.
func scanRow(name string, at int, args arg) row {
	avoid := func(cmd []string) bool {
		return at < len(cmd) && (strings.Contains(cmd[at], "\x00") ||
			(strings.Trim(cmd[at], "+-0123456789") == "" && strings.Trim(cmd[at], "+-0") != "" && len(cmd[at]) < 20) ||
			strings.HasPrefix(cmd[at], "-9")) || hugeCount(cmd)
	}
	return row{name: name, args: args, avoid: avoid, compare: func(p *pair, cmd []string) reply {
		want, got := p.both(cmd...)
		if want.Kind == servertest.Error || got.Kind == servertest.Error {
			p.require(want.Raw == got.Raw, "the replies differ", cmd, want, got)
			return want
		}
		same := slices.Equal(finishScan(p.redis, cmd, at, want), finishScan(p.ours, cmd, at, got))
		p.require(same, "the scans that start with these replies differ", cmd, want, got)
		return want
	}}
}

// hugeCount spots a COUNT that overflows when Redis multiplies it by ten.
func hugeCount(cmd []string) bool {
	for i := range cmd {
		if n, ok := intAt(cmd, i+1); ok && n > 1<<40 && strings.EqualFold(cmd[i], "COUNT") {
			return true
		}
	}
	return false
}

// finishScan returns all that a scan finds, sorted and without repeats. An
// element of HSCAN or ZSCAN is a name with its value.
func finishScan(c *servertest.Client, cmd []string, at int, r reply) (found []string) {
	cmd, width := slices.Clone(cmd), 1
	if name := strings.ToUpper(cmd[0]); name == "HSCAN" || name == "ZSCAN" {
		width = 2
	}
	for ; ; r = c.Do(cmd...) {
		for element := range slices.Chunk(r.Elems[1].Strings(), width) {
			if strings.EqualFold(cmd[0], "ZSCAN") {
				element[1] = shortest(element[1])
			}
			found = append(found, servertest.Encode(element...))
		}
		if cmd[at] = r.Elems[0].Text; cmd[at] == "0" {
			slices.Sort(found)
			return slices.Compact(found)
		}
	}
}
