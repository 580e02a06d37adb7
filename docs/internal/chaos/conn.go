package chaos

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

	"example.com/redigo/docs/internal/resp"
)

// conn is a connection to a server under test, or to the reference.
type conn struct {
	r       *round
	node    *node // nil for the reference
	tcp     *net.TCPConn
	in      *bufio.Reader
	asked   []string // the latest command
	unwatch func() bool
}

// referencePatience only keeps a fault in the checker from hanging it.
const referencePatience = time.Minute

func (r *round) dial(addr string, n *node) *conn {
	c := &conn{r: r, node: n}
	socket, err := net.DialTimeout("tcp", addr, c.patience())
	c.must(err)
	c.tcp, c.in = socket.(*net.TCPConn), bufio.NewReaderSize(socket, 16<<10)
	_ = c.tcp.SetLinger(0) // or thousands of closed connections would keep their ports for a while
	c.unwatch = context.AfterFunc(r.ctx, func() { c.tcp.Close() })
	r.cleanUps = append(r.cleanUps, c.close)
	return c
}

func (c *conn) patience() time.Duration {
	if c.node == nil {
		return referencePatience
	}
	return c.r.pace.patience
}

// must ends the round if the connection has failed.
func (c *conn) must(err error) {
	if err == nil {
		return
	}
	c.r.check(c.r.ctx.Err())
	if c.node == nil {
		c.r.check(fmt.Errorf("the reference failed at %s: %w", Spell(c.asked), err))
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		c.r.failf(StaysUp, "%s got no whole reply in %v.", Spell(c.asked), c.patience())
	case errors.Is(err, resp.ErrInvalid):
		c.r.failf(RightReply, "The reply to %s is not RESP.", Spell(c.asked))
	case c.asked == nil:
		c.r.failf(StaysUp, "A new client could not connect.")
	}
	c.r.failf(StaysUp, "The connection was closed before %s had its reply.", Spell(c.asked))
}

func encode(commands ...[]string) string {
	var out strings.Builder
	for _, args := range commands {
		fmt.Fprintf(&out, "*%d\r\n", len(args))
		for _, arg := range args {
			fmt.Fprintf(&out, "$%d\r\n%s\r\n", len(arg), arg)
		}
	}
	return out.String()
}

func (c *conn) write(data string) {
	c.must(c.tcp.SetWriteDeadline(time.Now().Add(c.patience())))
	_, err := io.WriteString(c.tcp, data)
	c.must(err)
}

// send writes commands in one packet.
func (c *conn) send(commands ...[]string) {
	c.asked = commands[len(commands)-1]
	c.write(encode(commands...))
}

// read returns the reply to a command that has been sent.
func (c *conn) read(asked []string) resp.Reply {
	c.asked = asked
	c.must(c.tcp.SetReadDeadline(time.Now().Add(c.patience())))
	reply, err := resp.Read(c.in)
	c.must(err)
	if c.node != nil {
		c.node.answered()
	}
	return reply
}

func (c *conn) ask(args ...string) resp.Reply {
	c.send(args)
	return c.read(args)
}

// askAll sends a pipeline, and returns its replies.
func (c *conn) askAll(commands [][]string) (replies []resp.Reply) {
	if len(commands) == 0 {
		return nil
	}
	c.send(commands...)
	for _, args := range commands {
		replies = append(replies, c.read(args))
	}
	return replies
}

// sendBlocking sends commands that may wait, and returns once the server has read them.
func (c *conn) sendBlocking(commands ...[]string) {
	c.send(append([][]string{{"PING"}}, commands...)...)
	c.read([]string{"PING"})
}

// hangUp closes the connection, and returns once the server has noticed. It
// returns what the server has sent meanwhile.
func (c *conn) hangUp() string {
	defer c.close()
	c.must(c.tcp.CloseWrite())
	c.must(c.tcp.SetReadDeadline(time.Now().Add(c.patience())))
	rest, err := io.ReadAll(io.LimitReader(c.in, 1<<20))
	if errors.Is(err, os.ErrDeadlineExceeded) {
		c.r.failf(StaysUp, "A client that waited has hung up, and after %v the server has not closed its connection.", c.patience())
	}
	return string(rest)
}

func (c *conn) close() {
	c.unwatch()
	c.tcp.Close()
}
