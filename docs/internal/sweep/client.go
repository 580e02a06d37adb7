package sweep

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"strconv"
	"time"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/resp"
)

// patience bounds the wait for the replies to one batch.
const patience = time.Minute

// batch is encoded requests.
type batch struct {
	data     []byte
	requests int
}

func (b *batch) add(commands ...command) {
	for _, words := range commands {
		b.header('*', len(words))
		for _, word := range words {
			b.header('$', len(word))
			b.data = append(append(b.data, word...), "\r\n"...)
		}
		b.requests++
	}
}

func (b *batch) header(kind byte, n int) {
	b.data = append(strconv.AppendInt(append(b.data, kind), int64(n), 10), "\r\n"...)
}

func encode(commands ...command) (b batch) {
	b.add(commands...)
	return b
}

// client sends batches, and spends as little as it can on the replies.
type client struct {
	conn    net.Conn
	in      *bufio.Reader
	pending int // replies that have not been read
}

func dial(addr string) (*client, error) {
	conn, err := net.DialTimeout("tcp", addr, patience)
	if err != nil {
		return nil, err
	}
	return &client{conn: conn, in: bufio.NewReaderSize(conn, 64<<10)}, nil
}

func (c *client) send(b batch) error {
	if err := c.conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	c.pending += b.requests
	_, err := c.conn.Write(b.data)
	return err
}

// do sends a batch and skips its replies.
func (c *client) do(b batch) error {
	if err := c.send(b); err != nil {
		return err
	}
	return c.skip()
}

// ask sends a batch and returns its replies. An error reply fails it.
func (c *client) ask(b batch) (replies []resp.Reply, err error) {
	if err := c.send(b); err != nil {
		return nil, err
	}
	for ; c.pending > 0; c.pending-- {
		reply, err := resp.Read(c.in)
		if err != nil {
			return nil, err
		}
		if reply.Kind == '-' {
			return nil, bench.ReplyError(reply.Text)
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

// skip reads the pending replies without keeping them. An error reply, at any
// depth, fails it and leaves c unusable.
func (c *client) skip() error {
	for ; c.pending > 0; c.pending-- {
		line, err := c.in.ReadSlice('\n')
		if err != nil {
			return err
		}
		switch line[0] {
		case '-':
			return bench.ReplyError(bytes.TrimSpace(line[1:]))
		case '*', '~':
			c.pending += max(length(line), 0)
		case '%':
			c.pending += 2 * length(line)
		case '$', '=':
			if n := length(line); n >= 0 {
				if _, err := c.in.Discard(n + len("\r\n")); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// length returns the number in a header such as "$5\r\n", or -1 for a null.
func length(header []byte) (n int) {
	for _, digit := range header[1:] {
		switch {
		case digit == '-':
			return -1
		case digit >= '0':
			n = 10*n + int(digit-'0')
		}
	}
	return n
}

// listen subscribes to the channel k, and discards its messages until c is closed.
func (c *client) listen() error {
	if err := c.do(encode(command{"SUBSCRIBE", "k"}, command{"SSUBSCRIBE", "k"})); err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	go func() { _, _ = io.Copy(io.Discard, c.conn) }() // it ends with an error, on Close
	return c.conn.SetDeadline(time.Time{})
}
