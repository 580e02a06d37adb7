package bench

import (
	"bufio"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/docs/internal/resp"
)

// Conn is just enough of a client to load data and to ask for counts.
type Conn struct {
	conn net.Conn
	in   *bufio.Reader
	out  []byte
}

// ReplyError is an error reply.
type ReplyError string

func (e ReplyError) Error() string {
	return fmt.Sprintf("the server replied %q", string(e))
}

// Dial connects to a server.
func Dial(addr string) (*Conn, error) {
	conn, err := net.DialTimeout("tcp", addr, patience)
	if err != nil {
		return nil, err
	}
	return &Conn{conn: conn, in: bufio.NewReader(conn)}, nil
}

// Close hangs up.
func (c *Conn) Close() error {
	return c.conn.Close()
}

// Do sends a command, whose words are separated by spaces. It returns the first
// line of the reply, such as "+OK" or ":3", or a ReplyError.
func (c *Conn) Do(command string) (string, error) {
	reply, err := c.roundTrip(command)
	line, _, _ := strings.Cut(reply.Raw, "\r\n")
	return line, err
}

// Int is Do for a command that replies with an integer.
func (c *Conn) Int(command string) (int, error) {
	line, err := c.Do(command)
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(strings.TrimPrefix(line, ":"))
	if err != nil {
		return 0, fmt.Errorf("%s: got %q, want an integer", command, line)
	}
	return n, nil
}

// Text is Do for a command that replies with a bulk string.
func (c *Conn) Text(command string) (string, error) {
	reply, err := c.roundTrip(command)
	if err != nil {
		return "", fmt.Errorf("%s: %w", command, err)
	}
	if reply.Kind != '$' || reply.Null() {
		return "", fmt.Errorf("%s: got %.60q, want a string", command, reply.Raw)
	}
	return reply.Text, nil
}

// Pipe sends command(0) to command(n-1), depth at a time, and returns the longest
// round trip. It stops at the first error reply, which leaves c unusable.
func (c *Conn) Pipe(n, depth int, command func(i int) string) (longest time.Duration, err error) {
	for first := 0; first < n; first += depth {
		batch := min(depth, n-first)
		for i := range batch {
			c.queue(command(first + i))
		}
		start := time.Now()
		if err := c.flush(); err != nil {
			return 0, err
		}
		for range batch {
			if _, err := c.reply(); err != nil {
				return 0, err
			}
		}
		longest = max(longest, time.Since(start))
	}
	return longest, nil
}

func (c *Conn) ping() error {
	line, err := c.Do("PING")
	if err == nil && line != "+PONG" {
		return fmt.Errorf("PING: got %q, want +PONG", line)
	}
	return err
}

// info returns one field of a section of INFO.
func (c *Conn) info(section, field string) (string, error) {
	text, err := c.Text("INFO " + section)
	if err != nil {
		return "", err
	}
	if value := infoField(text, field); value != "" {
		return value, nil
	}
	return "", fmt.Errorf("INFO %s has no %s", section, field)
}

// infoField returns the value on the first "name:value" line of text, or "".
func infoField(text, name string) string {
	for line := range strings.Lines(text) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// isLoading reports whether err is the reply of a server that is still loading its data.
func isLoading(err error) bool {
	return err != nil && strings.Contains(err.Error(), "LOADING")
}

// expect fails unless command replies with an integer from low to high.
func (c *Conn) expect(command string, low, high int) error {
	n, err := c.Int(command)
	if err == nil && (n < low || n > high) {
		return fmt.Errorf("%s: got %d, want %d to %d", command, n, low, high)
	}
	return err
}

func (c *Conn) queue(command string) {
	c.header('*', strings.Count(command, " ")+1)
	for word := range strings.SplitSeq(command, " ") {
		c.header('$', len(word))
		c.out = append(append(c.out, word...), "\r\n"...)
	}
}

func (c *Conn) header(kind byte, n int) {
	c.out = append(strconv.AppendInt(append(c.out, kind), int64(n), 10), "\r\n"...)
}

func (c *Conn) flush() error {
	if err := c.conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	_, err := c.conn.Write(c.out)
	c.out = c.out[:0]
	return err
}

func (c *Conn) roundTrip(command string) (resp.Reply, error) {
	c.queue(command)
	if err := c.flush(); err != nil {
		return resp.Reply{}, err
	}
	return c.reply()
}

// reply reads one reply. It turns an error reply into a ReplyError.
func (c *Conn) reply() (resp.Reply, error) {
	reply, err := resp.Read(c.in)
	if err != nil {
		return resp.Reply{}, fmt.Errorf("reading a reply, after %.60q: %w", reply.Raw, err)
	}
	if reply.Kind == '-' {
		return resp.Reply{}, ReplyError(reply.Text)
	}
	return reply, nil
}
