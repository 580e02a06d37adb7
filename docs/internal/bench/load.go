package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// loadTimeout bounds one run of redis-benchmark.
const loadTimeout = 2 * time.Minute

// Load is one run of redis-benchmark.
type Load struct {
	Command string // words separated by spaces
	// ValueSize, if set, is for a value too long for a command line. Command must
	// be getKey or setKey, and redis-benchmark's own test of that name is run.
	ValueSize int
	Range     int // __rand_int__ in Command becomes 12 digits, less than this
	Clients   int
	Pipeline  int
	Requests  int
}

// Sample is one measurement of one server.
type Sample struct {
	Value float64 // from a Load, in requests a second
	P99   float64 // in milliseconds; only a Load has it
	CPU   float64 // the server's microseconds for each request; only a Load has it
	Busy  float64 // the share of the run for which redis-benchmark was on a processor
}

// Run drives s from cores.Load. An error reply fails it.
func (l Load) Run(ctx context.Context, cores Cores, s *Server) (Sample, error) {
	before, err := s.CPUTime(ctx)
	if err != nil {
		return Sample{}, err
	}
	sample, err := l.drive(ctx, cores, s)
	if err != nil {
		return Sample{}, err
	}
	after, err := s.CPUTime(ctx)
	sample.CPU = max(after-before, 0).Seconds() * 1e6 / float64(l.Requests)
	return sample, err
}

// workload returns the arguments that tell redis-benchmark what to send.
func (l Load) workload() []string {
	words := strings.Fields(l.Command)
	if l.ValueSize > 0 {
		return []string{"-t", words[0], "-d", strconv.Itoa(l.ValueSize)}
	}
	return words
}

// drive runs redis-benchmark with one thread. With more, it notices the end of a
// run late, and understates the rate.
func (l Load) drive(ctx context.Context, cores Cores, s *Server) (Sample, error) {
	ctx, cancel := context.WithTimeout(ctx, loadTimeout)
	defer cancel()
	cmd := child(ctx, cores.Load, append([]string{
		"redis-benchmark", "-h", loopback, "-p", s.port(), "--csv",
		"-c", strconv.Itoa(l.Clients), "-P", strconv.Itoa(l.Pipeline),
		"-n", strconv.Itoa(l.Requests), "-r", strconv.Itoa(l.Range),
	}, l.workload()...)...)
	var complaints tail
	cmd.Stderr = &complaints
	start := time.Now()
	out, err := cmd.Output()
	elapsed := time.Since(start)
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	if err != nil {
		_, _ = complaints.Write(out) // Redis 6 prints an error reply there
		return Sample{}, fmt.Errorf("redis-benchmark: %w: %q", err, bytes.TrimSpace(complaints))
	}
	sample, err := parseCSV(string(out))
	sample.Busy = float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / float64(elapsed)
	return sample, err
}

// parseCSV reads redis-benchmark's report of one test.
func parseCSV(text string) (Sample, error) {
	// Some versions print their warnings here too, before the table.
	table := text[max(strings.Index(text, `"test"`), 0):]
	records, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil || len(records) != 2 {
		return Sample{}, fmt.Errorf("redis-benchmark (6.2 or later is needed) printed %q, not a header and a row", text)
	}
	column := func(name string) float64 {
		if i := slices.Index(records[0], name); i >= 0 {
			if v, err := strconv.ParseFloat(records[1][i], 64); err == nil && !math.IsInf(v, 0) {
				return v
			}
		}
		return math.NaN()
	}
	if s := (Sample{Value: column("rps"), P99: column("p99_latency_ms")}); s.Value > 0 && s.P99 >= 0 {
		return s, nil
	}
	return Sample{}, fmt.Errorf("redis-benchmark printed no usable rate and p99: %q", text)
}
