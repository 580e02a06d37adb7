package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/redigo/docs/internal/chart"
)

// Report is the outcome of a run.
type Report struct {
	Name     string // of the server beside Redis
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
	c := chart.Bars{Title: r.Name + " beside Redis: requests a second, median and range", Reference: "Redis"}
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
	table := Table{{"Workload", r.Name, "Redis", "Ratio", "Spread", "p99", "Redis p99", "CPU", "Redis CPU"}}
	for _, result := range r.Results {
		table = append(table, result.cells())
	}
	return table
}

func (r Result) cells() []string {
	if r.Skipped != "" {
		return []string{r.Name + " (skipped: " + r.Skipped + ")", "-", "-", "-", "-", "-", "-", "-", "-"}
	}
	ratio, spread := r.Ratio(), "-"
	if len(r.Rounds) > 1 {
		spread = fmt.Sprintf("%.2f to %.2f", ratio.Min, ratio.Max)
	}
	ours, redis := r.medians(func(s Sample) float64 { return s.Value })
	return slices.Concat(
		[]string{r.Name, r.Unit.format(ours), r.Unit.format(redis), fmt.Sprintf("%.2fx", ratio.Median), spread},
		r.loadCells("%.2f ms", func(s Sample) float64 { return s.P99 }),
		r.loadCells("%.2f µs", func(s Sample) float64 { return s.CPU }),
	)
}

// loadCells returns both servers' cells for a figure that only a Load measures.
func (r Result) loadCells(layout string, of func(Sample) float64) []string {
	ours, redis := r.medians(of)
	if r.Unit != Rate || ours == 0 || redis == 0 {
		return []string{"-", "-"}
	}
	return []string{fmt.Sprintf(layout, ours), fmt.Sprintf(layout, redis)}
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
