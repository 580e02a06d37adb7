package bench

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func round(ours, redis float64) Round {
	return Round{Ours: Sample{Value: ours, P99: 1, CPU: 0.25, Busy: 0.8}, Peer: Sample{Value: redis, P99: 2.5, CPU: 1}}
}

func TestSummarise(t *testing.T) {
	assert.Equal(t, Spread{7, 7, 7}, Summarise([]float64{7}))
	assert.Equal(t, Spread{1, 2, 90}, Summarise([]float64{90, 1, 2}))
	assert.Equal(t, Spread{1, 2.5, 90}, Summarise([]float64{3, 90, 1, 2}))
}

func TestRatiosAreTakenRoundByRound(t *testing.T) {
	r := Result{Rounds: []Round{round(10, 5), round(20, 40), round(30, 10)}}
	assert.Equal(t, Spread{0.5, 2, 3}, r.Ratio())
	r.Rounds[0] = round(10, 10) // the medians' ratio is still 2
	assert.Equal(t, Spread{0.5, 1, 3}, r.Ratio())
}

func TestRatioIsToTheBetterPeer(t *testing.T) {
	names := []string{"ours", "low", "high"}
	samples := [][]Sample{
		{{Value: 8}, {Value: 8}, {Value: 8}},
		{{Value: 2}, {Value: 100}, {Value: 2}}, // one odd round does not decide
		{{Value: 4}, {Value: 4}, {Value: 4}},
	}
	rate, memory := Result{Unit: Rate}, Result{Unit: Bytes}
	rate.compare(names, samples)
	memory.compare(names, samples)
	assert.Equal(t, []string{"high", "low"}, []string{rate.Peer, memory.Peer})
	assert.Equal(t, []float64{2, 4}, []float64{rate.Ratio().Median, memory.Ratio().Median})
}

func TestParseClock(t *testing.T) {
	for text, want := range map[string]time.Duration{"1:02.50": 62500 * time.Millisecond, "01:00:02": 3602 * time.Second} {
		got, err := parseClock(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	_, err := parseClock("")
	assert.Error(t, err)
}

func TestParseCSV(t *testing.T) {
	const header = `"test","rps","avg_latency_ms","min_latency_ms","p50_latency_ms","p95_latency_ms","p99_latency_ms","max_latency_ms"` + "\n"
	const row = `"set a,b c","1066666.62","3.060","2.656","3.039","3.423","3.471","3.9"` + "\n"
	for _, text := range []string{header + row, "WARNING: no CONFIG\n" + header + row} {
		got, err := parseCSV(text)
		require.NoError(t, err)
		assert.Equal(t, Sample{Value: 1066666.62, P99: 3.471}, got)
	}
	for _, text := range []string{
		"", header, header + row + row, header + `"GET","1"`, `"GET","1000.00"`,
		header + strings.Replace(row, "1066666.62", "inf", 1),
		header + strings.Replace(row, "1066666.62", "0.00", 1),
		strings.Replace(header, "p99", "p98", 1) + row,
	} {
		_, err := parseCSV(text)
		assert.Error(t, err, text)
	}
}

var example = Report{Names: []string{"Yours", "Redis 8", "Valkey 9"}, Hardware: "A <b> chip", Method: "By hand.", Results: []Result{
	{Name: "GET", Peer: "Redis 8", Rounds: []Round{round(3e6, 1e6), round(2e6, 1e6), round(2.6e6, 1e6)}},
	{Name: "INCR", Skipped: "refuses INCR"},
	{Name: "memory", Unit: Bytes, Peer: "Valkey 9", Rounds: []Round{round(3<<20, 4<<20)}},
}}

func TestText(t *testing.T) {
	assert.Equal(t, `Workload                      Yours        Peer         Ratio  Spread        p99      Peer p99  CPU      Peer CPU  Load  Better peer
GET                           2,600,000/s  1,000,000/s  2.60x  2.00 to 3.00  1.00 ms  2.50 ms   0.25 µs  1.00 µs   80%   Redis 8
INCR (skipped: refuses INCR)  -            -            -      -             -        -         -        -         -     -
memory                        3.0 MiB      4.0 MiB      0.75x  -             -        -         -        -         -     Valkey 9

By hand.
`, example.Text())
}

func TestMarkdown(t *testing.T) {
	lines := strings.Split(example.Markdown(), "\n")
	assert.Equal(t, "| GET | 2,600,000/s | 1,000,000/s | 2.60x | 2.00 to 3.00 | 1.00 ms | 2.50 ms | 0.25 µs | 1.00 µs | 80% | Redis 8 |", lines[2])
	assert.Equal(t, strings.Count(lines[0], "|"), strings.Count(lines[1], "|"))
	assert.Contains(t, lines, `Hardware: A \<b> chip.`)
}

func TestChartShowsOnlyMeasuredRates(t *testing.T) {
	svg, err := example.Chart()
	require.NoError(t, err)
	assert.Contains(t, svg, ">2.60x<")
	assert.Contains(t, svg, "Redis 8 and Valkey 9")
	assert.NotContains(t, svg, "INCR")
	assert.NotContains(t, svg, "memory")
	_, err = Report{Names: example.Names, Results: example.Results[1:]}.Chart()
	assert.Error(t, err)
}
