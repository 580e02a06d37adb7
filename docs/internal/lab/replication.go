package lab

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/chart"
	"example.com/redigo/docs/internal/resp"
)

// replicationLab kills a primary under load, promotes its replica, and counts the
// answered writes that the replica lacks.
type replicationLab struct {
	delays          []time.Duration // of the link, in each direction
	clients, rounds int
	runTime         time.Duration
}

var fullReplication = replicationLab{
	delays:  []time.Duration{0, 2 * time.Millisecond, 5 * time.Millisecond, 10 * time.Millisecond, 20 * time.Millisecond},
	clients: 8, rounds: 3, runTime: 400 * time.Millisecond,
}

func (l replicationLab) run(ctx context.Context, env Env) (Result, error) {
	temp, err := os.MkdirTemp("", "redigo-lab")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // at worst, the system clears it later
	final, err := bench.Build(ctx, filepath.Join(env.Root, "final"), temp)
	if err != nil {
		return Result{}, err
	}
	final = append(final, bench.NoSavePoints...)
	table := [][]string{{"Delay, ms", "Writes lost", "Writes/s", "Lost with WAIT", "Writes/s with WAIT"}}
	losses, rates := named("Without WAIT", "With WAIT"), named("Without WAIT", "With WAIT")
	for _, delay := range l.delays {
		fmt.Fprintln(env.Progress, "delay", delay)
		ms := float64(delay.Milliseconds())
		row := []string{count(ms)}
		for i, wait := range []bool{false, true} {
			lost, rate, err := l.measure(ctx, final, delay, wait)
			if err != nil {
				return Result{}, err
			}
			row = append(row, count(lost), count(rate))
			plot(losses[i:], ms, lost)
			plot(rates[i:], ms, rate)
		}
		table = append(table, row)
	}
	const x = "Delay of the link, ms"
	return Result{table: table, method: l.method(ctx), chart: chart.Panels{
		{Title: "Answered writes lost at a failover", XLabel: x, YLabel: "Writes", Series: losses},
		{Title: "What waiting costs", XLabel: x, YLabel: "Writes a second", Series: rates},
	}}, nil
}

func (l replicationLab) method(ctx context.Context) string {
	hardware := bench.Hardware(ctx)
	return fmt.Sprintf("%d clients each send one `INCR` at a time to `final`, which is killed after %v. With WAIT, a write counts as answered only once "+
		"`WAIT 1 0` has returned. Loopback has no delay, so a proxy on the link adds one in each direction, and drops what it holds when the primary dies. "+
		"Each cell is the most lost, or the median rate, of %d failovers. Hardware: %s.", l.clients, l.runTime, l.rounds, hardware)
}

// measure returns the most writes lost in one failover, and the median rate.
func (l replicationLab) measure(ctx context.Context, final bench.Program, delay time.Duration, wait bool) (mostLost, rate float64, err error) {
	var rates []float64
	for range l.rounds {
		answered, lost, err := l.failover(ctx, final, delay, wait)
		if err != nil {
			return 0, 0, err
		}
		mostLost = max(mostLost, float64(lost))
		rates = append(rates, float64(answered)/l.runTime.Seconds())
	}
	return mostLost, median(rates), nil
}

// failover runs one primary and its replica from start to end.
func (l replicationLab) failover(ctx context.Context, final bench.Program, delay time.Duration, wait bool) (answered, lost int, err error) {
	primary, err := bench.Start(ctx, bench.Cores{}, final)
	if err != nil {
		return 0, 0, err
	}
	kill := sync.OnceFunc(primary.Stop)
	defer kill()
	link, err := startSlowLink(primary.Addr, delay)
	if err != nil {
		return 0, 0, err
	}
	defer link.Close()
	replica, err := bench.Start(ctx, bench.Cores{}, final, "--replicaof", strings.Replace(link.Addr().String(), ":", " ", 1))
	if err != nil {
		return 0, 0, err
	}
	defer replica.Stop()
	if online, err := primary.Int("WAIT 1 10000"); err != nil || online != 1 {
		return 0, 0, errors.Join(errors.New("the replica did not come up"), err)
	}

	counts := make([]int, l.clients)
	var writers sync.WaitGroup
	for i := range counts {
		writers.Go(func() { counts[i] = incrementUntilCut(primary.Addr, counter(i), wait) })
	}
	time.Sleep(l.runTime)
	kill()
	writers.Wait()
	return countLost(replica, counts)
}

func counter(i int) string {
	return "counter:" + strconv.Itoa(i)
}

// incrementUntilCut increments a key until the server is gone, and returns how often
// that was answered.
func incrementUntilCut(addr, key string, wait bool) (answered int) {
	conn, err := net.DialTimeout("tcp", addr, patience)
	if err != nil {
		return 0
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(patience)) // if this fails, so does the first write
	request, replies := "INCR "+key+"\r\n", 1
	if wait {
		request, replies = request+"WAIT 1 0\r\n", 2
	}
	for in := bufio.NewReader(conn); ; answered++ {
		_, _ = io.WriteString(conn, request) // if this fails, so does the read
		for range replies {
			if reply, err := resp.Read(in); err != nil || reply.Kind != ':' {
				return answered
			}
		}
	}
}

// countLost waits until the replica has all that it will ever get, promotes it, and
// compares its counters with what the clients were told.
func countLost(replica *bench.Server, counts []int) (answered, lost int, err error) {
	for end := time.Now().Add(patience); ; time.Sleep(time.Millisecond) {
		info, err := replica.Text("INFO replication")
		if err != nil || time.Now().After(end) {
			return 0, 0, errors.Join(errors.New("the replica did not notice the cut"), err)
		}
		if strings.Contains(info, "master_link_status:down") {
			break
		}
	}
	if _, err := replica.Do("REPLICAOF NO ONE"); err != nil {
		return 0, 0, err
	}
	for i, told := range counts {
		has, err := replica.Int("INCRBY " + counter(i) + " 0") // unlike GET, it reads a missing key as 0
		if err != nil {
			return 0, 0, err
		}
		answered += told
		lost += max(told-has, 0)
	}
	return answered, lost, nil
}
