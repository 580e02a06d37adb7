package chaos

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"time"
)

// link is a proxy between a replica and its primary. It can hold back what the primary
// sends after its answer to PSYNC, and it can cut the connection.
type link struct {
	listener net.Listener
	workers  sync.WaitGroup

	mu      sync.Mutex
	target  string // the primary's address
	holding bool
	current *connection // nil if the replica is not connected
}

// connection is one of the replica's connections.
type connection struct {
	replica, primary net.Conn
	answer           string // to PSYNC; "" until it has come
	sent             []byte // by the primary, after that answer
	delivered        int
}

func (r *round) newLink() *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.check(err)
	l := &link{listener: listener}
	l.workers.Go(l.accept)
	r.cleanUps = append(r.cleanUps, func() {
		listener.Close()
		l.leadTo("")
		l.workers.Wait()
	})
	return l
}

// hostAndPort returns the link's address as REPLICAOF takes it.
func (l *link) hostAndPort() string {
	return strings.Replace(l.listener.Addr().String(), ":", " ", 1)
}

func (l *link) accept() {
	for {
		replica, err := l.listener.Accept()
		if err != nil {
			return
		}
		l.connect(replica)
	}
}

func (l *link) connect(replica net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closeCurrent()
	if l.target == "" {
		replica.Close()
		return
	}
	primary, err := net.Dial("tcp", l.target)
	if err != nil {
		replica.Close()
		return
	}
	c := &connection{replica: replica, primary: primary}
	l.current = c
	l.workers.Go(func() {
		_, _ = io.Copy(primary, replica) // however it ends, the primary must see the end
		primary.Close()
	})
	l.workers.Go(func() { l.forward(c) })
}

// forward passes on the handshake's lines, and then what the link does not hold back.
func (l *link) forward(c *connection) {
	defer c.replica.Close()
	in := bufio.NewReader(c.primary)
	for answered := false; !answered; {
		line, err := in.ReadString('\n')
		if _, errWrite := io.WriteString(c.replica, line); err != nil || errWrite != nil {
			return
		}
		answered = strings.HasPrefix(line, "+FULLRESYNC") || strings.HasPrefix(line, "+CONTINUE")
		if answered {
			l.change(func() { c.answer = strings.TrimSpace(line) })
		}
	}
	const mostKept = 64 << 20 // a script writes far less
	buf := make([]byte, 32<<10)
	for total := 0; total < mostKept; {
		n, err := in.Read(buf)
		total += n
		l.change(func() { c.sent = append(c.sent, buf[:n]...) })
		if err != nil {
			return
		}
	}
}

// change calls f under the lock, and then delivers what may be delivered.
func (l *link) change(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
	if c := l.current; c != nil && !l.holding {
		c.deliver(len(c.sent))
	}
}

func (c *connection) deliver(upTo int) {
	_ = c.replica.SetWriteDeadline(time.Now().Add(10 * time.Second))
	_, _ = c.replica.Write(c.sent[c.delivered:upTo]) // a replica that is gone connects again
	c.delivered = upTo
}

func (l *link) closeCurrent() {
	if l.current != nil {
		l.current.replica.Close()
		l.current.primary.Close()
		l.current = nil
	}
}

func (l *link) hold()    { l.change(func() { l.holding = true }) }
func (l *link) release() { l.change(func() { l.holding = false }) }

// leadTo closes the connection. Later ones go to another primary, or nowhere for "".
func (l *link) leadTo(addr string) {
	l.change(func() {
		l.closeCurrent()
		l.target = addr
	})
}

// cut delivers a part of what is held back, and closes the connection.
func (l *link) cut(luck *rand.Rand) {
	l.change(func() {
		if c := l.current; c != nil {
			c.deliver(c.delivered + luck.IntN(len(c.sent)-c.delivered+1))
		}
		l.closeCurrent()
	})
}

// traffic returns the primary's answer to PSYNC on the present connection, and what has followed it.
func (l *link) traffic() (answer string, sent []byte) {
	l.change(func() {
		if l.current != nil {
			answer, sent = l.current.answer, bytes.Clone(l.current.sent)
		}
	})
	return answer, sent
}

func (l *link) heldBytes() (n int) {
	l.change(func() {
		if l.current != nil {
			n = len(l.current.sent) - l.current.delivered
		}
	})
	return n
}

func (l *link) isHolding() (holding bool) {
	l.change(func() { holding = l.holding })
	return holding
}
