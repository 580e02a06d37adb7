package book

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// prompt is what interactive redis-cli shows.
var prompt = regexp.MustCompile(`^127\.0\.0\.1:6379(\[\d+\])?(\(TX\))?> `)

// Exchange is one shell command of a transcript, and what the text says it prints.
type Exchange struct {
	command string
	want    []string
	remarks string // those of the directive, which loosen the comparison
}

// Exchanges returns a block's commands, each with the directive's remarks on it.
// "numbers vary" is about them all, and "numbers vary in 2 4" about two of them.
func (p *Page) Exchanges(b Block) ([]Exchange, error) {
	all := parseTranscript(p.Body(b))
	for _, remark := range b.Remarks {
		remark, places, _ := strings.Cut(remark, " in ")
		if !slices.Contains([]string{"numbers vary", "order varies", "members vary"}, remark) {
			return nil, p.errorf(b, "there is no remark "+strconv.Quote(remark))
		}
		for i := range all {
			if places == "" || slices.Contains(strings.Fields(places), strconv.Itoa(i+1)) {
				all[i].remarks += " " + remark
			}
		}
	}
	return all, nil
}

// Separator is what a Script prints after each command.
const Separator = "\x1e"

// Script returns the commands as a shell script, for a server on port.
func Script(exchanges []Exchange, port string) (script string) {
	for _, e := range exchanges {
		script += strings.ReplaceAll(e.command, "6379", port) + "\nprintf '" + Separator + "'\n"
	}
	return script
}

// parseTranscript splits a console block. Consecutive interactive lines become
// one redis-cli that reads them all.
func parseTranscript(lines []string) []Exchange {
	const openCLI, closeCLI = "redis-cli <<'END'\n", "END"
	var all []Exchange
	for _, line := range lines {
		command, isShell := strings.CutPrefix(line, "$ ")
		last := len(all) - 1
		switch {
		case isShell:
			all = append(all, Exchange{command: command})
		case prompt.MatchString(line):
			if last < 0 || !strings.HasPrefix(all[last].command, openCLI) {
				all, last = append(all, Exchange{command: openCLI + closeCLI}), last+1
			}
			typed := prompt.ReplaceAllString(line, "")
			all[last].command = strings.TrimSuffix(all[last].command, closeCLI) + typed + "\n" + closeCLI
		case last >= 0:
			all[last].want = append(all[last].want, line)
		}
	}
	return all
}

var (
	digits   = regexp.MustCompile(`\d+`)
	quoted   = regexp.MustCompile(`".*"`)
	index    = regexp.MustCompile(`^ *\d+[)~#] `)
	testTime = regexp.MustCompile(`\s+(\(?\d+\.\d+s\)?|\(cached\))$`)
	blanks   = regexp.MustCompile(`[ \t]+`)
)

// Matches reports whether the command's real output is what the text says.
func (e Exchange) Matches(output string) bool {
	return matchLines(e.normalize(e.want), e.normalize(strings.Split(output, "\n")))
}

// normalize removes from lines all that is allowed to vary.
func (e Exchange) normalize(lines []string) []string {
	anyOrder := strings.Contains(e.remarks, "order varies")
	anyMembers := strings.Contains(e.remarks, "members vary")
	var out []string
	for _, line := range lines {
		line = blanks.ReplaceAllString(testTime.ReplaceAllString(strings.TrimSpace(line), ""), " ")
		if anyOrder {
			line = index.ReplaceAllString(line, "")
		}
		if anyMembers {
			line = quoted.ReplaceAllString(line, `""`)
		}
		if anyMembers || strings.Contains(e.remarks, "numbers vary") {
			line = digits.ReplaceAllString(line, "0")
		}
		if line != "" {
			out = append(out, line)
		}
	}
	if anyOrder {
		slices.Sort(out)
	}
	return out
}

// matchLines compares lines. A wanted "..." stands for any number of them.
func matchLines(want, got []string) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case want[0] != "...":
		return len(got) > 0 && want[0] == got[0] && matchLines(want[1:], got[1:])
	}
	for skip := range len(got) + 1 {
		if matchLines(want[1:], got[skip:]) {
			return true
		}
	}
	return false
}
