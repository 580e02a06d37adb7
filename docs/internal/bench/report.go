package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/chart"
)

// Report is the outcome of a run.
type Report struct {
	Names    []string // of the servers, ours first
	Hardware string
	Method   string
	Results  []Result
}

// Text returns the table for a terminal.
func (r Report) Text() string {
	return r.table().Text() + "\n" + r.Method + "\n"
}

// Markdown returns the table for a page, with the hardware that it came from.
func (r Report) Markdown() string {
	return r.table().Markdown() + "\n" + MarkdownFooter(r.Method, r.Hardware)
}

// Chart draws the rates. The other rows stay out, since there less is better.
func (r Report) Chart() (string, error) {
	title := fmt.Sprintf("%s beside %s: requests a second, median and range", r.Names[0], strings.Join(r.Names[1:], " and "))
	c := chart.Bars{Title: title, Reference: r.Names[1]}
	if len(r.Names) > 2 {
		c.Reference = "the better peer"
	}
	for _, result := range r.Results {
		if result.Unit == Rate && result.Skipped == "" {
			s := result.Ratio()
			c.Bars = append(c.Bars, chart.Bar{Label: result.Name, Value: s.Median, Low: s.Min, High: s.Max})
		}
	}
	if len(c.Bars) == 0 {
		return "", errors.New("the chart shows rates, and none was measured")
	}
	return c.SVG()
}

func (r Report) table() Table {
	table := Table{{"Workload", r.Names[0], "Peer", "Ratio", "Spread", "p99", "Peer p99", "CPU", "Peer CPU", "Load", "Better peer"}}
	for _, result := range r.Results {
		table = append(table, result.cells())
	}
	return table
}

func (r Result) cells() []string {
	if r.Skipped != "" {
		return []string{r.Name + " (skipped: " + r.Skipped + ")", "-", "-", "-", "-", "-", "-", "-", "-", "-", "-"}
	}
	ratio, spread := r.Ratio(), "-"
	if len(r.Rounds) > 1 {
		spread = fmt.Sprintf("%.2f to %.2f", ratio.Min, ratio.Max)
	}
	ours, peer := r.medians(func(s Sample) float64 { return s.Value })
	return slices.Concat(
		[]string{r.Name, r.Unit.format(ours), r.Unit.format(peer), fmt.Sprintf("%.2fx", ratio.Median), spread},
		r.loadCells("%.2f ms", func(s Sample) float64 { return s.P99 }),
		r.loadCells("%.2f µs", func(s Sample) float64 { return s.CPU }),
		[]string{r.busyCell(), r.Peer},
	)
}

// busyCell says how busy the load generator was while it drove our server.
func (r Result) busyCell() string {
	busy, _ := r.medians(func(s Sample) float64 { return s.Busy })
	if r.Unit != Rate || busy == 0 {
		return "-"
	}
	return fmt.Sprintf("%.0f%%", 100*busy)
}

// loadCells returns both servers' cells for a figure that only a Load measures.
func (r Result) loadCells(layout string, of func(Sample) float64) []string {
	ours, peer := r.medians(of)
	if r.Unit != Rate || ours == 0 || peer == 0 {
		return []string{"-", "-"}
	}
	return []string{fmt.Sprintf(layout, ours), fmt.Sprintf(layout, peer)}
}

func (u Unit) format(v float64) string {
	switch u {
	case Rate:
		return commas(int(math.Round(v))) + "/s"
	case Bytes:
		return fmt.Sprintf("%.1f MiB", v/(1<<20))
	case Elapsed:
		return fmt.Sprintf("%.3f s", v)
	default:
		return fmt.Sprintf("%.2f ms", v)
	}
}

// commas writes a count in groups of three digits.
func commas(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", commas(n/1000), n%1000)
}
