package follower

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// valkeyVersion is the release of Valkey whose snapshots we read. Without being told,
// Valkey writes an older format, and hangs up without a word on data that does not fit it.
const valkeyVersion = "9.0.0"

// errRefused is the error for a command that the primary has answered with an error.
var errRefused = errors.New("the primary refused")

// handshake introduces us to the primary, and asks for its stream. It returns where
// that will start, and whether a snapshot comes first.
func (o linkOptions) handshake(out io.Writer, in *bufio.Reader) (at replication.Position, isFull bool, err error) {
	if err := o.introduce(out, in); err != nil {
		return at, false, err
	}
	// PSYNC names the next byte that it wants, and counts from 1.
	id, next := o.from.ID, o.from.Offset+1
	if id == "" {
		id, next = "?", -1
	}
	answer, err := ask(out, in, "PSYNC", id, strconv.FormatInt(next, 10))
	if err != nil {
		return at, false, err
	}
	return parseAnswer(answer, o.from)
}

// introduce sends the commands that a Redis replica sends ahead of PSYNC, in its order.
func (o linkOptions) introduce(out io.Writer, in *bufio.Reader) error {
	if err := tell(out, in, "PING"); err != nil {
		return err
	}
	if o.password != "" {
		if _, err := ask(out, in, "AUTH", o.password); err != nil {
			return err
		}
	}
	if err := tell(out, in, "REPLCONF", "listening-port", strconv.Itoa(o.ownPort)); err != nil {
		return err
	}
	if o.ownIP != "" {
		if err := tell(out, in, "REPLCONF", "ip-address", o.ownIP); err != nil {
			return err
		}
	}
	// The version comes last, because Redis takes the options in order and refuses that one.
	return tell(out, in, "REPLCONF", "capa", "eof", "capa", "psync2", "capa", replication.SketchCapability, "version", valkeyVersion)
}

// parseAnswer reads the reply to a PSYNC that asked for the stream after from.
func parseAnswer(answer string, from replication.Position) (at replication.Position, isFull bool, err error) {
	words := strings.Split(answer, " ")
	hasID := len(words) > 1 && replication.IsID(words[1])
	switch {
	case answer == "CONTINUE" && from.ID != "":
		return from, false, nil
	case words[0] == "CONTINUE" && from.ID != "" && hasID:
		return replication.Position{ID: words[1], Offset: from.Offset}, false, nil
	case words[0] == "FULLRESYNC" && hasID && len(words) == 3:
		if offset, err := strconv.ParseUint(words[2], 10, 62); err == nil {
			return replication.Position{ID: words[1], Offset: int64(offset)}, true, nil
		}
	}
	return at, false, fmt.Errorf("the primary answered PSYNC with %.100q", answer)
}

// tell sends a command that the primary may refuse. If its reason matters, such as a
// missing password, it will refuse PSYNC too.
func tell(out io.Writer, in *bufio.Reader, name string, words ...string) error {
	if _, err := ask(out, in, name, words...); !errors.Is(err, errRefused) {
		return err
	}
	return nil
}

// ask sends a command, and returns the status that answers it.
func ask(out io.Writer, in *bufio.Reader, name string, words ...string) (string, error) {
	var args [][]byte
	for _, word := range words {
		args = append(args, []byte(word))
	}
	if _, err := out.Write(resp.AppendRequest(nil, name, args)); err != nil {
		return "", err
	}
	line, err := readLine(in)
	if err != nil {
		return "", err
	}
	if reason, ok := strings.CutPrefix(line, "-"); ok {
		return "", fmt.Errorf("%w %s: %.200q", errRefused, name, reason)
	}
	status, ok := strings.CutPrefix(line, "+")
	if !ok {
		return "", fmt.Errorf("the primary answered %s with %.200q", name, line)
	}
	return status, nil
}

// readLine returns the next line that is not empty. A primary sends empty ones
// while it prepares a snapshot.
func readLine(in *bufio.Reader) (string, error) {
	for {
		line, err := in.ReadSlice('\n')
		if err != nil {
			return "", err
		}
		if text := strings.TrimRight(string(line), "\r\n"); text != "" {
			return text, nil
		}
	}
}
