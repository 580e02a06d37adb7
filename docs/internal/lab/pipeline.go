package lab

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/chart"
)

// pipelineLab has clients send more and more GETs before they read the replies.
type pipelineLab struct {
	depths        []int // none above keys
	keys, clients int
	rounds        int
	runTime       time.Duration
	peers         []string // programs; nil means the Redis and Valkey on PATH
}

var fullPipeline = pipelineLab{
	depths: []int{1, 2, 4, 8, 16, 32, 64, 128}, keys: 100_000, clients: 50,
	rounds: 3, runTime: 500 * time.Millisecond,
}

func (p pipelineLab) run(ctx context.Context, env Env) (Result, error) {
	temp, err := os.MkdirTemp("", "redigo-lab")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // at worst, the system clears it later
	final, err := bench.Build(ctx, filepath.Join(env.Root, "final"), temp)
	if err != nil {
		return Result{}, err
	}
	cores, note := findCores()
	peers, err := bench.FindPeers(ctx, p.peers)
	if err != nil {
		const missing = "Neither Redis nor Valkey is installed, so Redigo runs alone."
		fmt.Fprintln(env.Progress, missing)
		note += " " + missing
	}
	ours := bench.Contender{Name: "Redigo", Program: append(final, bench.NoSavePoints...)}
	var names, addrs []string
	for _, contender := range slices.Insert(peers, 0, ours) {
		server, err := bench.Start(ctx, cores, contender.Program)
		if err != nil {
			return Result{}, err
		}
		defer server.Stop()
		if _, err := server.Pipe(p.keys, 256, func(i int) string { return "SET " + wideKey(i) + " " + value }); err != nil {
			return Result{}, err
		}
		names, addrs = append(names, contender.Name), append(addrs, server.Addr)
	}
	result, err := p.measure(ctx, env, names, addrs)
	result.method = fmt.Sprintf("%s %s Hardware: %s.", p.method(), note, bench.Hardware(ctx))
	return result, err
}

// measure drives Redigo at the first address, and its peers at the others.
func (p pipelineLab) measure(ctx context.Context, env Env, names, addrs []string) (Result, error) {
	table, series := [][]string{{"Depth"}}, named(names...)
	for _, name := range names {
		table[0] = append(table[0], name+", GETs/s")
	}
	if len(addrs) > 1 {
		table[0] = append(table[0], "Ratio to the better peer", "Range of ratios")
	}
	gets := p.gets()
	for _, depth := range p.depths {
		fmt.Fprintln(env.Progress, "depth", depth)
		rates := make([][]float64, len(addrs))
		for round := range p.rounds {
			for _, i := range turns(round, len(addrs)) {
				rate, err := p.sample(ctx, addrs[i], gets, depth)
				if err != nil {
					return Result{}, fmt.Errorf("%s: %w", series[i].Name, err)
				}
				rates[i] = append(rates[i], rate)
			}
		}
		row := []string{count(depth)}
		for i := range addrs {
			row = append(row, count(median(rates[i])))
			plot(series[i:], float64(depth), median(rates[i]))
		}
		if len(addrs) > 1 {
			best := slices.MaxFunc(rates[1:], func(a, b []float64) int { return cmp.Compare(median(a), median(b)) })
			row = append(row, ratioCells(rates[0], best)...)
		}
		table = append(table, row)
	}
	return Result{table: table, chart: chart.Panels{
		{Title: "Throughput by pipeline depth", XLabel: "Requests sent before a reply is read", YLabel: "GETs a second", LogX: true, Series: series},
	}}, nil
}

// ratioCells returns the ratio of the two medians that the row shows, and the
// range of the ratios of single rounds.
func ratioCells(ours, peer []float64) []string {
	var ratios []float64
	for i := range ours {
		ratios = append(ratios, ours[i]/peer[i])
	}
	s := bench.Summarise(ratios)
	return []string{fmt.Sprintf("%.2fx", median(ours)/median(peer)), fmt.Sprintf("%.2f to %.2f", s.Min, s.Max)}
}

const value = "abcdefghijklmnopqrstuvwxyz012345"

// wideKey gives all keys one length, so that any request is found by its number.
func wideKey(i int) string {
	return fmt.Sprintf("key:%012d", i)
}

// gets returns a GET for each key, in a random order.
func (p pipelineLab) gets() (gets []byte) {
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(p.keys) {
		gets = fmt.Appendf(gets, "*2\r\n$3\r\nGET\r\n$%d\r\n%s\r\n", len(wideKey(i)), wideKey(i))
	}
	return gets
}

// sample returns the GETs a second that a server answers at one depth.
func (p pipelineLab) sample(ctx context.Context, addr string, gets []byte, depth int) (float64, error) {
	clients, err := dialCrowd(ctx, addr, p.clients, greeting("PING\r\n", "+PONG\r\n"))
	if err != nil {
		return 0, err
	}
	defer clients.close()
	size := len(gets) / p.keys
	batch := func() []byte { return gets[size*rand.IntN(p.keys-depth+1):][:size*depth] }
	replies := bytes.Repeat(fmt.Appendf(nil, "$%d\r\n%s\r\n", len(value), value), depth)
	rate, err := clients.rate(p.runTime, batch, replies)
	return rate * float64(depth), err
}

func (p pipelineLab) method() string {
	return fmt.Sprintf("GETs of %d-byte values among %s keys, over loopback. One load goroutine sends a batch on each of %d connections, "+
		"then checks every reply; it is not redis-benchmark, so the rates differ from those of `course bench`. Medians of %d runs of %v.",
		len(value), count(p.keys), p.clients, p.rounds, p.runTime)
}
