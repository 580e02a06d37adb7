package sweep

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/resp"
	"example.com/redigo/docs/internal/testenv"
)

// Run fails if final has a data command without a workload. Every workload runs
// here at one small size, for rounds of a single cycle.
func TestEveryDataCommandHasAWorkloadThatWorks(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "redis-server")
	o := bench.Defaults()
	o.Dir, o.Name, o.Peers = filepath.Join(testenv.Root(t), "final"), "Redigo", []string{"redis-server"}
	o.Rounds, o.RunTime, o.Only = 1, 0, regexp.MustCompile(`/(1x8|1x10|1x50|10x8)$|^sort/.*/10xint$`)
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)

	report, err := Run(t.Context(), o)
	require.NoError(t, err)
	require.NoError(t, report.Err())

	ran := map[string]bool{}
	for _, result := range report.Results {
		ran[result.Workload] = true
		assert.Len(t, result.Costs, 2)
	}
	for _, r := range allRows() {
		assert.Contains(t, ran, r.result().Workload)
	}
	assert.Regexp(t, `set/SRAND k/10x8 +no peer`, report.Text())
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestARowMustDoItsWork(t *testing.T) {
	testenv.Need(t, "redis-server")
	s := session{Options: bench.Options{Rounds: 1}}
	for _, name := range []string{"ours", "peer"} {
		server, err := bench.Start(t.Context(), bench.Cores{}, bench.Redis)
		require.NoError(t, err)
		t.Cleanup(server.Stop)
		s.servers, s.stage.Contenders = append(s.servers, server), append(s.stage.Contenders, bench.Contender{Name: name})
	}
	_, err := s.servers[1].Do("ACL SETUSER other") // a difference that loading the data leaves alone
	require.NoError(t, err)
	for line, want := range map[string]string{
		"LLEN nokey":           "is a miss",
		"GET k":                "WRONGTYPE",
		"MULTI ; GET k ; EXEC": "WRONGTYPE",
		"LPOP k":               "after the rounds",
		"ACL USERS":            `peer: its replies are "*2", and ours "*1"`,
		"NOSUCH k":             "ours: the server replied",
	} {
		f := family{workloads: line}
		_, err := s.measure(row{f, f.parse()[0], size{4, 8}}, encode(command{"RPUSH", "k", "a", "b", "c", "d"}))
		assert.ErrorContains(t, err, want, line)
	}
}

func TestUncovered(t *testing.T) {
	entry := func(name, flag string, subcommands ...resp.Reply) resp.Reply {
		items := make([]resp.Reply, 10)
		items[0].Text, items[2].Items, items[9].Items = name, []resp.Reply{{Text: flag}}, subcommands
		return resp.Reply{Items: items}
	}
	assert.Equal(t, []string{"hnew", "object|new"}, uncovered([]resp.Reply{
		entry("get", "readonly"), entry("hnew", "write"), entry("ping", "fast"),
		entry("object", "", entry("object|encoding", "readonly"), entry("object|new", "readonly")),
	}))
}

func TestSkipReadsWholeReplies(t *testing.T) {
	const replies = "*3\r\n$4\r\n-a\r\n\r\n$-1\r\n*-1\r\n" + "%1\r\n+k\r\n~1\r\n,1.5\r\n" + "$0\r\n\r\n"
	c := client{in: bufio.NewReader(strings.NewReader(replies + "*1\r\n-ERR inside\r\n")), pending: 3}
	require.NoError(t, c.skip())
	c.pending = 1
	assert.Equal(t, bench.ReplyError("ERR inside"), c.skip())
}

func TestMembersAreDistinct(t *testing.T) {
	for _, s := range []size{{10_000, integers}, {10_000, 8}, {100, 50}} {
		seen := map[string]bool{}
		for r := range 3 * s.n {
			seen[s.member(r)] = true
		}
		assert.Len(t, seen, 3*s.n, s)
	}
	assert.Len(t, size{100, 50}.member(7), 50)
}

func TestReport(t *testing.T) {
	report := Report{Names: []string{"Ours", "A", "B"}, Method: "Somehow.", Results: []Result{
		{Workload: "x/LINEAR", size: size{10, 8}, Costs: []float64{1, 8, 4}},
		{Workload: "x/LINEAR", size: size{100, 8}, Costs: []float64{10, 5, 0}},
		{Workload: "x/OWN", size: size{10, 8}, Costs: []float64{1, 0, 0}},
		{Workload: "x/BROKEN", size: size{10, 8}, Err: errors.New("a miss")},
	}}
	assert.Equal(t, `Workload        Ratio    Ours      A        B
x/LINEAR/100x8  0.50x    10.00 µs  5.00 µs  -
x/LINEAR/10x8   4.00x    1.00 µs   8.00 µs  4.00 µs
x/OWN/10x8      no peer  1.00 µs   -        -

Grows faster than on the better peer  From  Ours    Peer   Ratio there
x/LINEAR/100x8                        10x8  10.00x  1.25x  0.50x

Summary                   Ratio
Geometric mean of 2 rows  1.41x
Median row                2.25x
Worst: x/LINEAR/100x8     0.50x

Somehow.
`, report.Text())
	assert.Contains(t, report.Markdown(), "| x/LINEAR/10x8 | 4.00x | 1.00 µs | 8.00 µs | 4.00 µs |\n")
	assert.EqualError(t, report.Err(), "x/BROKEN/10x8: a miss")
}
