package check

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"
)

// socketBuffer caps our side's kernel buffers, which otherwise grow until they
// hide a server's short writes.
const socketBuffer = 256 << 10

// conn is one client of the server.
type conn struct {
	t       *session
	tcp     *net.TCPConn
	in      *bufio.Reader
	wait    time.Duration // for each read
	unwatch func() bool

	received int    // bytes read from tcp so far
	lastSent string // by send, or "" if a stream came after it
}

// dial connects a new client. It is closed after the check.
func (t *session) dial() *conn {
	dialer := net.Dialer{Timeout: t.patience}
	socket, err := dialer.DialContext(t.ctx, "tcp", t.server.addr)
	if err != nil {
		t.fail(Failure{Problem: fmt.Sprintf("A new client could not connect: %v.", err)})
	}
	c := &conn{t: t, tcp: socket.(*net.TCPConn), wait: t.patience}
	c.in = bufio.NewReaderSize(c, 64<<10)
	c.unwatch = context.AfterFunc(t.ctx, func() { c.tcp.Close() })
	t.conns = append(t.conns, c)
	_ = c.tcp.SetReadBuffer(socketBuffer) // a refusal only makes the checks more lenient
	_ = c.tcp.SetWriteBuffer(socketBuffer)
	return c
}

// Read gives each read its own deadline: slow is fine, stuck is not.
func (c *conn) Read(p []byte) (int, error) {
	if err := c.tcp.SetReadDeadline(time.Now().Add(c.wait)); err != nil {
		return 0, err
	}
	n, err := c.tcp.Read(p)
	c.received += n
	return n, err
}

// write sends data, and gives up when the server takes none of it for too long.
func (c *conn) write(data string) error {
	for data != "" {
		if err := c.tcp.SetWriteDeadline(time.Now().Add(c.t.patience)); err != nil {
			return err
		}
		n, err := io.WriteString(c.tcp, data[:min(len(data), socketBuffer)])
		if n == 0 && err != nil {
			return err
		}
		data = data[n:]
	}
	return nil
}

// send writes raw bytes.
func (c *conn) send(data string) exchange {
	c.lastSent = data
	err := c.write(data)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		c.t.fail(Failure{sent: data, timedOut: true, Problem: fmt.Sprintf("The server stopped reading: it took no byte for %v.", c.t.patience)})
	} else if err != nil {
		c.t.fail(Failure{sent: data, Problem: "The server closed the connection while the client was sending."})
	}
	return exchange{c: c, sent: data, receivedBefore: c.received}
}

// ask sends a command. The reply may be awaited later, as for a blocking one.
func (c *conn) ask(name string, args ...string) exchange {
	x := c.send(request(name, args...))
	x.command = append([]string{name}, args...)
	return x
}

// stream writes data in the background, so that the caller can read meanwhile.
// The channel is closed at the end. An error shows as a missing reply.
func (c *conn) stream(data string) (exchange, <-chan struct{}) {
	c.lastSent = ""
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = c.write(data)
	}()
	return exchange{c: c, sent: data}, done
}

// pipeline streams commands all at once, and returns an exchange for each.
// Await them all, in order.
func (c *conn) pipeline(commands [][]string) []exchange {
	var all strings.Builder
	exchanges := make([]exchange, len(commands))
	for i, command := range commands {
		exchanges[i] = exchange{c: c, sent: request(command[0], command[1:]...), command: command}
		exchanges[i].how = fmt.Sprintf("request %d of %d, sent together", i+1, len(commands))
		all.WriteString(exchanges[i].sent)
	}
	c.stream(all.String())
	return exchanges
}

// peek returns what has arrived, or arrives within d, and leaves it unread.
func (c *conn) peek(d time.Duration) (string, error) {
	c.wait = d
	defer func() { c.wait = c.t.patience }()
	_, err := c.in.Peek(1)
	data, _ := c.in.Peek(c.in.Buffered())
	return string(data), err
}

// halfClose tells the server that no more will be sent.
func (c *conn) halfClose() {
	_ = c.tcp.CloseWrite() // a broken connection shows at the next read
}

// reset ends the connection as a crashed client does, with RST instead of FIN.
func (c *conn) reset() {
	_ = c.tcp.SetLinger(0) // fails only if the connection is gone already
	c.close()
}

func (c *conn) close() {
	c.unwatch()
	c.tcp.Close()
}
