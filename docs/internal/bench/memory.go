package bench

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"syscall"
	"time"
)

// memory is a row that measures resident memory once its group's data is loaded.
type memory struct {
	name string
}

func (m memory) heading(Options) Result {
	return Result{Name: "memory, " + m.name, Unit: Bytes}
}

func (memory) needs() []string { return nil }

func (memory) measure(p *panel, r *Result) error {
	p.settle()
	return p.rounds(r, 1, p.resident)
}

// churn is a row that measures the most resident memory seen while a server with
// a limit is sent three times that limit, in values of one size after another.
type churn struct {
	policy string
}

const churnLimit = 100 << 20

func (m churn) heading(Options) Result {
	return Result{Name: "memory, evicting at 100 MB, " + m.policy, Unit: Bytes}
}

func (m churn) needs() []string {
	return []string{fmt.Sprintf("CONFIG SET maxmemory %d maxmemory-policy %s", churnLimit, m.policy)}
}

func (m churn) measure(p *panel, r *Result) error {
	const keySize, samples = 16, 50
	return p.rounds(r, 1, func(s *Server) (peak Sample, err error) {
		_, err = s.Do(m.needs()[0])
		key := 0
		for _, size := range []int{30, 3000, 300} {
			value := strings.Repeat("v", size)
			for i := 0; i < samples && err == nil; i++ {
				_, err = s.Pipe(3*churnLimit/(keySize+size)/samples, loadDepth, func(int) string {
					key++
					return fmt.Sprintf("SET key:%012d %s", key, value)
				})
				now, rssErr := p.resident(s)
				peak.Value, err = max(peak.Value, now.Value), errors.Join(err, rssErr)
			}
		}
		return peak, err
	})
}

// idle is a row that measures resident memory with many clients connected.
type idle struct{}

func (idle) heading(o Options) Result {
	return Result{Name: "memory, " + commas(o.IdleClients) + " idle clients", Unit: Bytes}
}

func (idle) needs() []string { return nil }

// measure takes one server at a time, to need half as many descriptors.
func (idle) measure(p *panel, r *Result) error {
	return p.rounds(r, 1, func(s *Server) (Sample, error) {
		hangUp, err := Connect(s.Addr, p.IdleClients-1) // s has one already
		if err != nil {
			return Sample{}, err
		}
		defer hangUp()
		p.settle()
		return p.resident(s)
	})
}

// MaxClients returns want, or fewer if this process may not open so many sockets.
func MaxClients(want int) int {
	const spare = 64
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) != nil || uint64(limit.Cur) >= uint64(want+spare) { //nolint:unconvert // signed on FreeBSD
		return want
	}
	return max(int(limit.Cur)-spare, 1)
}

// Connect opens n connections that stay until hangUp is called. Each sends one
// PING, which proves that the server has accepted it, so at most one waits in the
// accept queue.
func Connect(addr string, n int) (hangUp func(), err error) {
	var conns []*Conn
	hangUp = func() {
		for _, c := range conns {
			Reset(c.conn)
		}
	}
	for i := range n {
		c, err := Dial(addr)
		if err == nil {
			conns, err = append(conns, c), c.ping()
		}
		if err != nil {
			hangUp()
			return nil, fmt.Errorf("client %d of %d: %w", i+1, n, err)
		}
	}
	return hangUp, nil
}

// Reset closes a connection and frees its port at once. After a plain close,
// macOS holds the port for 30 seconds, and it has only 16,384 of them.
func Reset(conn net.Conn) {
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetLinger(0) // fails only if it is closed already
	}
	conn.Close()
}

// settle gives the servers time to finish resizing, and to trim their buffers.
func (p *panel) settle() {
	select {
	case <-p.ctx.Done():
	case <-time.After(p.Settle):
	}
}

func (p *panel) resident(s *Server) (Sample, error) {
	n, err := s.RSS(p.ctx)
	return Sample{Value: float64(n)}, err
}
