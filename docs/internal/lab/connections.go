package lab

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/chart"
)

// connectionsLab gives two echo servers more and more clients.
type connectionsLab struct {
	clients []int // rising
	rounds  int
	runTime time.Duration
}

var fullConnections = connectionsLab{clients: []int{10, 100, 1000, 3000, 10_000}, rounds: 3, runTime: 600 * time.Millisecond}

// echoSources has the folders of the event loop and of its rival.
var echoSources = [2]string{"step02-epoll-kqueue", "docs/internal/lab/goroutines"}

const message = "thirty-two bytes, there and back"

func (c connectionsLab) run(ctx context.Context, env Env) (Result, error) {
	temp, err := os.MkdirTemp("", "redigo-lab")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // at worst, the system clears it later
	var binaries [2]string
	for i, dir := range echoSources {
		binaries[i] = filepath.Join(temp, filepath.Base(dir))
		if err := build(ctx, filepath.Join(env.Root, dir), binaries[i]); err != nil {
			return Result{}, err
		}
	}
	cores, pinning := findCores()
	table := [][]string{{"Clients", "Memory, loop", "Memory, goroutines", "Echoes/s, loop", "Echoes/s, goroutines"}}
	names := []string{"Event loop (step 2)", "Goroutine per connection"}
	memories, rates := named(names...), named(names...)
	for _, n := range c.allowed(env) {
		fmt.Fprintln(env.Progress, count(n), "clients")
		memory, rate, err := c.compare(ctx, cores.Server, binaries, n)
		if err != nil {
			return Result{}, err
		}
		table = append(table, []string{count(n), fmt.Sprintf("%.1f MiB", memory[0]), fmt.Sprintf("%.1f MiB", memory[1]), count(rate[0]), count(rate[1])})
		plot(memories, float64(n), memory[:]...)
		plot(rates, float64(n), rate[:]...)
	}
	hardware := bench.Hardware(ctx)
	return Result{table: table, method: fmt.Sprintf("%s %s Hardware: %s.", c.method(), pinning, hardware), chart: chart.Panels{
		{Title: "Memory of two echo servers", XLabel: "Clients", YLabel: "Resident memory, MiB", LogX: true, Series: memories},
		{Title: "Their throughput, with every client busy", XLabel: "Clients", YLabel: "Echoes a second", LogX: true, Series: rates},
	}}, nil
}

// allowed returns the numbers of clients, cut to what this process may open.
func (c connectionsLab) allowed(env Env) (clients []int) {
	want := slices.Max(c.clients)
	most := bench.MaxClients(want)
	if most < want {
		fmt.Fprintf(env.Progress, "The limit on open files (ulimit -n) allows only %s clients.\n", count(most))
	}
	for _, n := range c.clients {
		clients = append(clients, min(n, most))
	}
	return slices.Compact(clients)
}

// compare returns each server's medians with n clients.
func (c connectionsLab) compare(ctx context.Context, core string, binaries [2]string, n int) (memory, rate [2]float64, err error) {
	var memories, rates [2][]float64
	for round := range c.rounds {
		for _, i := range turns(round, len(binaries)) {
			m, r, err := c.sample(ctx, core, binaries[i], n)
			if err != nil {
				return memory, rate, fmt.Errorf("%s: %w", echoSources[i], err)
			}
			memories[i], rates[i] = append(memories[i], m), append(rates[i], r)
		}
	}
	for i := range binaries {
		memory[i], rate[i] = median(memories[i]), median(rates[i])
	}
	return memory, rate, nil
}

// sample measures a fresh server, whose memory owes nothing to an earlier run.
func (c connectionsLab) sample(ctx context.Context, core, binary string, n int) (memory, rate float64, err error) {
	server, err := startEcho(ctx, core, binary)
	if err != nil {
		return 0, 0, err
	}
	defer server.stop()
	clients, err := dialCrowd(ctx, server.addr, n, greeting(message, message))
	if err != nil {
		return 0, 0, err
	}
	defer clients.close()
	payload := []byte(message)
	if rate, err = clients.rate(c.runTime, func() []byte { return payload }, payload); err != nil {
		return 0, 0, err
	}
	memory, err = server.resident(ctx)
	return memory, rate, err
}

func (c connectionsLab) method() string {
	return fmt.Sprintf("Step 2's loop beside an echo server with a goroutine and a 4 KiB buffer for each connection. "+
		"One load goroutine sends %d bytes on every connection over loopback, then checks every echo, and so limits the rates too. "+
		"Medians of %d runs of %v, each on a fresh process. Memory is resident memory after the run, without the kernel's socket buffers.",
		len(message), c.rounds, c.runTime)
}
