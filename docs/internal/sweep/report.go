package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/redigo/docs/internal/bench"
)

// Result is what one row measured.
type Result struct {
	Workload string    // family/commands
	Costs    []float64 // microseconds a request for each server, ours first; 0 if it lacks the command
	Err      error     // why there are no costs
	size     size
}

// Name returns family/commands/size, which Options.Only is matched against.
func (r Result) Name() string {
	return r.Workload + "/" + r.size.String()
}

// best returns the cost on the better peer, or 0 if no peer has the command.
func (r Result) best() (best float64) {
	for _, cost := range r.Costs[1:] {
		if cost > 0 && (best == 0 || cost < best) {
			best = cost
		}
	}
	return best
}

// ratio is above 1 where ours is the cheapest.
func (r Result) ratio() float64 {
	return r.best() / r.Costs[0]
}

// Report is the outcome of a sweep.
type Report struct {
	Names    []string // of the servers, ours first
	Hardware string
	Method   string
	Results  []Result
}

// Err returns the failures of all rows, or nil.
func (r Report) Err() error {
	var failures []error
	for _, result := range r.Results {
		if result.Err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", result.Name(), result.Err))
		}
	}
	return errors.Join(failures...)
}

// Text returns the report for a terminal.
func (r Report) Text() string {
	return r.render(bench.Table.Text) + r.Method + "\n"
}

// Markdown returns the report for a page, with the hardware that it came from.
func (r Report) Markdown() string {
	return r.render(bench.Table.Markdown) + bench.MarkdownFooter(r.Method, r.Hardware)
}

func (r Report) render(format func(bench.Table) string) (text string) {
	compared, alone := r.split()
	for _, table := range []bench.Table{r.costs(slices.Concat(compared, alone)), r.growth(compared), summary(compared)} {
		if len(table) > 1 {
			text += format(table) + "\n"
		}
	}
	return text
}

// split returns the rows that have a peer, worst first, and those that have none.
func (r Report) split() (compared, alone []Result) {
	for _, result := range r.Results {
		switch {
		case result.Err != nil:
		case result.best() == 0:
			alone = append(alone, result)
		default:
			compared = append(compared, result)
		}
	}
	slices.SortStableFunc(compared, func(a, b Result) int { return cmp.Compare(a.ratio(), b.ratio()) })
	return compared, alone
}

func (r Report) costs(results []Result) bench.Table {
	table := bench.Table{slices.Concat([]string{"Workload", "Ratio"}, r.Names)}
	for _, result := range results {
		cells := []string{result.Name(), "no peer"}
		if result.best() > 0 {
			cells[1] = times(result.ratio())
		}
		for _, cost := range result.Costs {
			cells = append(cells, micros(cost))
		}
		table = append(table, cells)
	}
	return table
}

// growth lists the workloads whose cost rises faster than the better peer's at ten times the size.
func (r Report) growth(results []Result) bench.Table {
	const noise = 1.5 // a quotient of four timings is off by less than this
	table := bench.Table{{"Grows faster than on the better peer", "From", r.Names[0], "Peer", "Ratio there"}}
	for _, large := range results {
		for _, small := range results {
			if small.Workload != large.Workload || !large.size.isTenTimes(small.size) {
				continue
			}
			if ours, peer := large.Costs[0]/small.Costs[0], large.best()/small.best(); ours > noise*max(peer, 1) {
				table = append(table, []string{large.Name(), small.size.String(), times(ours), times(peer), times(large.ratio())})
			}
		}
	}
	return table
}

// summary is for results that are sorted worst first.
func summary(results []Result) bench.Table {
	if len(results) == 0 {
		return nil
	}
	logs, ratios := 0.0, []float64{}
	for _, result := range results {
		logs, ratios = logs+math.Log(result.ratio()), append(ratios, result.ratio())
	}
	return bench.Table{
		{"Summary", "Ratio"},
		{fmt.Sprintf("Geometric mean of %d rows", len(results)), times(math.Exp(logs / float64(len(results))))},
		{"Median row", times(bench.Summarise(ratios).Median)},
		{"Worst: " + results[0].Name(), times(results[0].ratio())},
	}
}

func times(ratio float64) string {
	return fmt.Sprintf("%.2fx", ratio)
}

func micros(cost float64) string {
	if cost == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f µs", cost)
}
