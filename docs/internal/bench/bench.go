// Package bench measures a server beside its peers, Redis and Valkey.
//
// A rate says more about the machine than about the server, so every result is
// a ratio, to the peer that is better at that row. All servers hold the same data,
// share one core, and take turns at the same load; who goes first rotates. Each
// round gives one ratio, and the table shows their median and their range. The
// rows are listed in workloads.go.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Options says what to measure, and for how long.
type Options struct {
	Dir         string         // the Go module of the server
	Server      string         // a server that is built already, in place of Dir
	Peers       []string       // the servers to compare with; none means those on PATH
	Name        string         // what the table calls it
	Flags       []string       // for every start of that server
	Keys        int            // loaded beforehand
	Rounds      int            // for each rate
	Only        *regexp.Regexp // selects rows by name; nil means all the usual ones
	RunTime     time.Duration  // of one run on the slowest server
	Settle      time.Duration  // the rest before memory is read
	IdleClients int
	Progress    io.Writer
}

// Defaults returns the options of a full run, without Dir and Name.
func Defaults() Options {
	return Options{
		Keys: 1_000_000, Rounds: 5, RunTime: time.Second, Progress: io.Discard,
		Settle:      3 * time.Second, // Redis trims a client's buffers after 2 idle seconds
		IdleClients: MaxClients(10_000),
	}
}

// Run builds the server and measures it. It leaves no process and no file behind.
func Run(ctx context.Context, o Options) (Report, error) {
	chosen := o.choose()
	if len(chosen) == 0 {
		return Report{}, fmt.Errorf("no row's name matches %q", o.Only)
	}
	if _, err := exec.LookPath("redis-benchmark"); err != nil {
		return Report{}, errors.New("redis-benchmark is not installed: it comes with Redis")
	}
	temp, err := os.MkdirTemp("", "redigo-bench")
	if err != nil {
		return Report{}, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // at worst, the system clears it later
	stage, err := o.Prepare(ctx, temp)
	if err != nil {
		return Report{}, err
	}
	report := Report{Names: stage.Names(), Hardware: stage.Hardware, Method: o.method() + " " + stage.Pinning}
	for _, g := range chosen {
		p := panel{Options: o, Stage: stage, ctx: ctx}
		results, err := p.run(g)
		report.Results = append(report.Results, results...)
		if err != nil {
			return report, err
		}
	}
	return report, nil
}

// choose returns the groups with only the selected rows.
func (o Options) choose() (chosen []group) {
	for _, g := range groups {
		g.rows = slices.DeleteFunc(slices.Clone(g.rows), func(w row) bool {
			if o.Only == nil {
				return g.optional
			}
			return !o.Only.MatchString(w.heading(o).Name)
		})
		if len(g.rows) > 0 {
			chosen = append(chosen, g)
		}
	}
	return chosen
}

func (o Options) method() string {
	return fmt.Sprintf("%s keys, %d-byte values unless a row names a size, %d clients. Rounds for each rate: %d. "+
		"CPU is the server's time for one request. Load is how busy redis-benchmark was while it drove %s: near 100%%, it limits the rate.",
		commas(o.Keys), len(value), clients, o.Rounds, o.Name)
}

// panel is the servers of one group.
type panel struct {
	Options
	Stage
	ctx     context.Context
	servers []*Server // one for each contender; none until a row needs them
}

func (p *panel) run(g group) (results []Result, err error) {
	defer p.stop()
	for _, w := range g.rows {
		r := w.heading(p.Options)
		fmt.Fprintf(p.Progress, "%s:", r.Name)
		if err := p.measure(g, w, &r); err != nil {
			fmt.Fprintln(p.Progress, " stopped")
			return results, fmt.Errorf("%s: %w", r.Name, err)
		}
		if r.Skipped != "" {
			fmt.Fprint(p.Progress, " skipped")
		}
		fmt.Fprintln(p.Progress)
		results = append(results, r)
	}
	return results, nil
}

func (p *panel) measure(g group, w row, r *Result) (err error) {
	if r.Skipped, err = p.lacks(g, w); err != nil || r.Skipped != "" {
		return err
	}
	if len(p.servers) == 0 {
		if err := p.start(g); err != nil {
			return err
		}
	}
	return w.measure(p, r)
}

// unsupported matches the errors for a command or an option that is not built yet.
var unsupported = regexp.MustCompile(`(?i)unknown command|syntax error|wrong number of arguments`)

// lacks tries a row's commands on a throwaway server, and says what it refuses.
func (p *panel) lacks(g group, w row) (string, error) {
	flags := g.ourFlags()
	s, err := Start(p.ctx, p.Cores, p.Contenders[0].Program, flags...)
	if errors.Is(err, errExited) && len(flags) > 0 && p.ctx.Err() == nil {
		return "does not start with " + strings.Join(flags, " "), nil
	}
	if err != nil {
		return "", err
	}
	defer s.Stop()
	commands := w.needs()
	if g.data.command != nil {
		commands = slices.Insert(commands, 0, g.data.command(0))
	}
	for _, command := range commands {
		if _, err := s.Do(strings.ReplaceAll(command, "__rand_int__", "000000000000")); err != nil {
			if reply, ok := errors.AsType[ReplyError](err); ok && unsupported.MatchString(string(reply)) {
				return "refuses " + strings.Fields(command)[0], nil
			}
			return "", fmt.Errorf("%.80s: %w", command, err)
		}
	}
	return "", nil
}

func (p *panel) start(g group) error {
	for i, c := range p.Contenders {
		flags := strings.Fields(g.flags)
		if i == 0 {
			flags = g.ourFlags()
		}
		s, err := Start(p.ctx, p.Cores, c.Program, flags...)
		if err != nil {
			return err
		}
		p.servers = append(p.servers, s)
	}
	fmt.Fprint(p.Progress, " (loading)")
	return p.each(0, func(s *Server) error { return g.data.load(s.Conn, p.Keys) })
}

func (p *panel) stop() {
	for _, s := range p.servers {
		s.Stop()
	}
}

// each calls f for every server. Who goes first depends on the round.
func (p *panel) each(round int, f func(*Server) error) error {
	for i := range p.servers {
		s := p.servers[(round+i)%len(p.servers)]
		if err := f(s); err != nil {
			return fmt.Errorf("%s: %w", p.contender(s).Name, err)
		}
	}
	return nil
}

// rounds samples every server n times, and gives r our samples and the better peer's.
func (p *panel) rounds(r *Result, n int, sample func(*Server) (Sample, error)) error {
	samples := make([][]Sample, len(p.servers))
	for round := range n {
		err := p.each(round, func(s *Server) error {
			i := slices.Index(p.servers, s)
			got, err := sample(s)
			samples[i] = append(samples[i], got)
			return err
		})
		if err != nil {
			return err
		}
		r.compare(p.Names(), samples)
		fmt.Fprintf(p.Progress, " %.2fx", r.Rounds[round].ratio())
	}
	return nil
}

// until asks done again and again, until it says yes or fails. It allows more time for more keys.
func (p *panel) until(what string, done func() (bool, error)) error {
	const interval, perKey = 2 * time.Millisecond, 10 * time.Microsecond
	ctx, cancel := context.WithTimeout(p.ctx, patience+time.Duration(p.Keys)*perKey)
	defer cancel()
	for {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("waiting for %s: %w", what, ctx.Err())
		case <-time.After(interval):
		}
	}
}

func (p *panel) contender(s *Server) Contender {
	return p.Contenders[slices.Index(p.servers, s)]
}
