package sweep

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/resp"
)

// workload is a parsed line of a family.
type workload struct {
	untimed, timed string // templates for scope.commands
	mayMiss        bool
}

func (f family) parse() (workloads []workload) {
	for line := range strings.Lines(strings.TrimSpace(f.workloads)) {
		var w workload
		w.timed, w.mayMiss = strings.CutSuffix(strings.TrimSpace(line), " (0)")
		if untimed, timed, ok := strings.Cut(w.timed, " => "); ok {
			w.untimed, w.timed = untimed, timed
		}
		workloads = append(workloads, w)
	}
	return workloads
}

// row is a workload at one size.
type row struct {
	family
	workload
	size size
}

func (r row) result() Result {
	return Result{Workload: r.name + "/" + r.timed, size: r.size}
}

// allRows lists the rows, with those that load the same data next to each other.
func allRows() (rows []row) {
	for _, f := range families {
		for _, s := range f.sizes {
			for _, w := range f.parse() {
				rows = append(rows, row{f, w, s})
			}
		}
	}
	return rows
}

// uncovered returns the data commands in a reply to COMMAND that no workload times.
func uncovered(table []resp.Reply) (names []string) {
	timed := map[string]bool{}
	for _, f := range families {
		for _, w := range f.parse() {
			for text := range strings.SplitSeq(strings.ToLower(w.timed), " ; ") {
				name, args, _ := strings.Cut(text, " ")
				subcommand, _, _ := strings.Cut(args, " ")
				timed[name], timed[name+"|"+subcommand] = true, true
			}
		}
	}
	return slices.DeleteFunc(dataCommands(table), func(name string) bool { return timed[name] })
}

// dataCommands returns the commands and subcommands that read, write or are given keys.
func dataCommands(table []resp.Reply) (names []string) {
	const name, flags, subcommands = 0, 2, 9
	isData := func(flag resp.Reply) bool {
		return flag.Text == "readonly" || flag.Text == "write" || flag.Text == "movablekeys"
	}
	for _, entry := range table {
		if len(entry.Items) > flags && slices.ContainsFunc(entry.Items[flags].Items, isData) {
			names = append(names, entry.Items[name].Text)
		}
		if len(entry.Items) > subcommands {
			names = append(names, dataCommands(entry.Items[subcommands].Items)...)
		}
	}
	return names
}

// shape describes replies closely enough to tell whether two servers did the same
// work. It fails if one of them is a miss that the workload does not expect.
func (w workload) shape(replies []resp.Reply) (string, error) {
	var shapes []string
	for _, reply := range replies {
		shape := string(reply.Kind)
		switch {
		case reply.Null() || reply.Raw == ":0\r\n" || reply.Raw == "*0\r\n":
			if !w.mayMiss {
				return "", fmt.Errorf("the reply %q is a miss", reply.Raw)
			}
			shape = "nothing"
		case len(reply.Items) > 0 && !strings.HasPrefix(w.timed, "XINFO"): // each release adds fields
			shape += reply.Text
		}
		shapes = append(shapes, shape)
	}
	return strings.Join(shapes, " "), nil
}
