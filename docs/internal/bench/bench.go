// Package bench measures a server beside a real Redis.
//
// A rate says more about the machine than about the server, so every result is
// a ratio. Both servers hold the same data, share one core, and take turns at the
// same load; who goes first alternates. Each round gives one ratio, and the table
// shows their median and their range. The rows are listed in workloads.go.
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
	RunTime     time.Duration  // of one run on the slower server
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
	for _, program := range []string{"redis-server", "redis-benchmark"} {
		if _, err := exec.LookPath(program); err != nil {
			return Report{}, fmt.Errorf("%s is not installed: it comes with Redis", program)
		}
	}
	temp, err := os.MkdirTemp("", "redigo-bench")
	if err != nil {
		return Report{}, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // at worst, the system clears it later
	fmt.Fprintln(o.Progress, "Building", o.Dir)
	program, err := Build(ctx, o.Dir, temp)
	if err != nil {
		return Report{}, err
	}
	cores, err := FindCores()
	pinning := "Servers pinned to one core, load to another."
	if err != nil {
		pinning = fmt.Sprintf("Not pinned to cores, so expect more noise: %v.", err)
	}
	fmt.Fprintln(o.Progress, pinning)
	report := Report{Name: o.Name, Hardware: Hardware(ctx), Method: o.method() + " " + pinning}
	for _, g := range chosen {
		p := pair{Options: o, ctx: ctx, cores: cores, program: slices.Concat(program, o.Flags)}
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
	return fmt.Sprintf("%s keys, %d-byte values unless a row names a size, %d clients. Rounds for each rate: %d. CPU is the server's time for one request.", commas(o.Keys), len(value), clients, o.Rounds)
}

// pair is the two servers of one group.
type pair struct {
	Options
	ctx         context.Context
	cores       Cores
	program     Program
	ours, redis *Server // nil until a row needs them
}

func (p *pair) run(g group) (results []Result, err error) {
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

func (p *pair) measure(g group, w row, r *Result) (err error) {
	if r.Skipped, err = p.lacks(g, w); err != nil || r.Skipped != "" {
		return err
	}
	if p.ours == nil {
		if err := p.start(g); err != nil {
			return err
		}
	}
	return w.measure(p, r)
}

// unsupported matches the errors for a command or an option that is not built yet.
var unsupported = regexp.MustCompile(`(?i)unknown command|syntax error|wrong number of arguments`)

// lacks tries a row's commands on a throwaway server, and says what it refuses.
func (p *pair) lacks(g group, w row) (string, error) {
	flags := g.ourFlags()
	s, err := Start(p.ctx, p.cores, p.program, flags...)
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

func (p *pair) start(g group) (err error) {
	if p.ours, err = Start(p.ctx, p.cores, p.program, g.ourFlags()...); err != nil {
		return err
	}
	if p.redis, err = Start(p.ctx, p.cores, Redis, strings.Fields(g.flags)...); err != nil {
		return err
	}
	fmt.Fprint(p.Progress, " (loading)")
	return p.each(0, func(s *Server) error { return g.data.load(s.Conn, p.Keys) })
}

func (p *pair) stop() {
	for _, s := range []*Server{p.ours, p.redis} {
		if s != nil {
			s.Stop()
		}
	}
}

// each calls f for both servers: in even rounds, for ours first.
func (p *pair) each(round int, f func(*Server) error) error {
	servers := []*Server{p.ours, p.redis}
	if round%2 == 1 {
		slices.Reverse(servers)
	}
	for _, s := range servers {
		if err := f(s); err != nil {
			return fmt.Errorf("%s: %w", p.nameOf(s), err)
		}
	}
	return nil
}

// rounds adds n rounds to r, in each of which it samples both servers.
func (p *pair) rounds(r *Result, n int, sample func(*Server) (Sample, error)) error {
	for i := range n {
		var round Round
		err := p.each(i, func(s *Server) (err error) {
			if s == p.ours {
				round.Ours, err = sample(s)
			} else {
				round.Redis, err = sample(s)
			}
			return err
		})
		if err != nil {
			return err
		}
		r.Rounds = append(r.Rounds, round)
		fmt.Fprintf(p.Progress, " %.2fx", round.ratio())
	}
	return nil
}

// until asks done again and again, until it says yes or fails. It allows more time for more keys.
func (p *pair) until(what string, done func() (bool, error)) error {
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

func (p *pair) programOf(s *Server) Program {
	if s == p.ours {
		return p.program
	}
	return Redis
}

func (p *pair) nameOf(s *Server) string {
	if s == p.redis {
		return "Redis"
	}
	return p.Name
}
