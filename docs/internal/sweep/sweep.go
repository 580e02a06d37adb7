// Package sweep measures the CPU time that a server spends on every data command,
// at several sizes, beside other servers.
//
// The workloads are listed in workloads.go. A data command that the server lists in
// COMMAND and that has no workload fails the sweep. For each row the servers load
// the same data, must give replies of the same shape, and then take turns at short
// rounds. A row's cost is the total over its rounds, since a median would drop the
// rounds in which Go collects garbage.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"example.com/redigo/docs/internal/bench"
)

// The defaults of bench.Options for a sweep.
const (
	Rounds    = 3
	RoundTime = 8 * time.Millisecond
)

// Run builds the server and sweeps it. It leaves no process and no file behind.
// A row that fails is in the report, and does not stop the others.
func Run(ctx context.Context, o bench.Options) (Report, error) {
	rows := slices.DeleteFunc(allRows(), func(r row) bool {
		return o.Only != nil && !o.Only.MatchString(r.result().Name())
	})
	if len(rows) == 0 {
		return Report{}, fmt.Errorf("no row's name matches %q", o.Only)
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
	unpin, err := stage.Cores.PinSelf()
	if err != nil {
		return Report{}, err
	}
	defer unpin()
	s := session{Options: o, stage: stage}
	defer s.stop()
	if err := s.start(ctx); err != nil {
		return Report{}, err
	}
	if err := s.checkCoverage(); err != nil {
		return Report{}, err
	}
	return s.run(ctx, rows)
}

// session is the servers of a sweep, ours first.
type session struct {
	bench.Options
	stage   bench.Stage
	servers []*bench.Server
}

func (s *session) start(ctx context.Context) error {
	for i, contender := range s.stage.Contenders {
		var flags []string
		if i == 0 {
			flags = append([]string{"--io-busy-poll", "0"}, bench.NoSavePoints...) // both would count as CPU time
		}
		server, err := bench.Start(ctx, s.stage.Cores, contender.Program, flags...)
		if err != nil {
			return err
		}
		s.servers = append(s.servers, server)
	}
	return nil
}

func (s *session) stop() {
	for _, server := range s.servers {
		server.Stop()
	}
}

func (s *session) checkCoverage() error {
	c, err := dial(s.servers[0].Addr)
	if err != nil {
		return err
	}
	defer c.conn.Close()
	replies, err := c.ask(encode(command{"COMMAND"}))
	if err != nil {
		return fmt.Errorf("COMMAND: %w", err)
	}
	if names := uncovered(replies[0].Items); len(names) > 0 {
		return fmt.Errorf("no workload in docs/internal/sweep/workloads.go times %s", strings.Join(names, ", "))
	}
	return nil
}

func (s *session) run(ctx context.Context, rows []row) (Report, error) {
	report := Report{Names: s.stage.Names(), Hardware: s.stage.Hardware, Method: fmt.Sprintf(
		"The server's CPU time for one request, at pipeline %d from %d clients, without busy polling, over %d rounds of %v. "+
			"A size is elements x bytes. The ratio is the better peer's time over ours. %s",
		pipeline, clients, s.Rounds, s.RunTime, s.stage.Pinning)}
	var data batch
	for i, r := range rows {
		if i == 0 || r.name != rows[i-1].name {
			fmt.Fprint(s.Progress, r.name, " ")
		}
		if i == 0 || r.name != rows[i-1].name || r.size != rows[i-1].size {
			data = encode(r.load(r.size)...)
		}
		result := r.result()
		result.Costs, result.Err = s.measure(r, data)
		if ctx.Err() != nil {
			return report, ctx.Err()
		}
		report.Results = append(report.Results, result)
	}
	return report, nil
}

// turn is a server that is ready for a row's rounds.
type turn struct {
	*runner
	index int // among the servers
	shape string
	plan  plan
}

// measure returns each server's microseconds for one request, or 0 for a peer that lacks the command.
func (s *session) measure(r row, data batch) ([]float64, error) {
	var turns []turn
	for i, server := range s.servers {
		t := turn{runner: &runner{row: r, server: server}, index: i}
		defer t.close()
		err := t.prepare(data, s.RunTime)
		if i > 0 && isUnknown(err) {
			continue
		}
		if err == nil && i > 0 && t.shape != turns[0].shape {
			err = fmt.Errorf("its replies are %q, and ours %q", t.shape, turns[0].shape)
		}
		if err != nil {
			return nil, s.blame(t, err)
		}
		turns = append(turns, t)
	}
	for round := range s.Rounds {
		for i := range turns {
			t := turns[(round+i)%len(turns)]
			if err := t.round(t.plan); err != nil {
				return nil, s.blame(t, err)
			}
		}
	}
	costs := make([]float64, len(s.servers))
	for _, t := range turns {
		if _, err := t.probe(); err != nil { // the rounds may have used the data up
			return nil, s.blame(t, fmt.Errorf("after the rounds: %w", err))
		}
		costs[t.index] = t.cpu.Seconds() * 1e6 / float64(t.requests)
	}
	return costs, nil
}

func (t *turn) prepare(data batch, round time.Duration) (err error) {
	if err := t.open(data); err != nil {
		return err
	}
	if t.shape, err = t.probe(); err != nil {
		return err
	}
	t.plan, err = t.calibrate(round)
	return err
}

func (s *session) blame(t turn, err error) error {
	return fmt.Errorf("%s: %w", s.stage.Contenders[t.index].Name, err)
}

func isUnknown(err error) bool {
	reply, ok := errors.AsType[bench.ReplyError](err)
	return ok && strings.HasPrefix(string(reply), "ERR unknown command")
}
