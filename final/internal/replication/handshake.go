package replication

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// valkeyVersion is the release of Valkey whose snapshots we read. Without being told,
// Valkey writes an older format, and hangs up without a word on data that does not fit it.
const valkeyVersion = "9.0.0"

// errRefused is the error for a command that the primary has answered with an error.
var errRefused = errors.New("the primary refused")

// handshake introduces us to the primary, and asks for its stream. It returns where
// that will start, and whether a snapshot comes first.
func (l *Link) handshake(out io.Writer, in *bufio.Reader) (start *Start, isFull bool, err error) {
	o := l.options
	if err := o.introduce(out, in); err != nil {
		return nil, false, err
	}
	// PSYNC names the next byte that it wants, and counts from 1.
	id, next := o.From.ID, o.From.Offset+1
	if id == "" {
		id, next = "?", -1
	}
	answer, err := ask(out, in, "PSYNC", id, strconv.FormatInt(next, 10))
	if err != nil {
		return nil, false, err
	}
	at, isFull, err := parseAnswer(answer, o.From)
	return &Start{Position: at}, isFull, err
}

// introduce sends the commands that a Redis replica sends ahead of PSYNC, in its order.
func (o LinkOptions) introduce(out io.Writer, in *bufio.Reader) error {
	if err := tell(out, in, "PING"); err != nil {
		return err
	}
	if o.Password != "" {
		if _, err := ask(out, in, "AUTH", o.Password); err != nil {
			return err
		}
	}
	if err := tell(out, in, "REPLCONF", "listening-port", strconv.Itoa(o.OwnPort)); err != nil {
		return err
	}
	// The version comes last, because Redis takes the options in order and refuses that one.
	return tell(out, in, "REPLCONF", "capa", "eof", "capa", "psync2", "capa", sketchCapability, "version", valkeyVersion)
}

// parseAnswer reads the reply to a PSYNC that asked for the stream after from.
func parseAnswer(answer string, from Position) (at Position, isFull bool, err error) {
	words := strings.Split(answer, " ")
	hasID := len(words) > 1 && isID(words[1])
	switch {
	case answer == "CONTINUE" && from.ID != "":
		return from, false, nil
	case words[0] == "CONTINUE" && from.ID != "" && hasID:
		return Position{words[1], from.Offset}, false, nil
	case words[0] == "FULLRESYNC" && hasID && len(words) == 3:
		if offset, err := strconv.ParseUint(words[2], 10, 62); err == nil {
			return Position{words[1], int64(offset)}, true, nil
		}
	}
	return at, false, fmt.Errorf("the primary answered PSYNC with %.100q", answer)
}

func isID(s string) bool {
	return len(s) == idLength && strings.Trim(s, "0123456789abcdef") == ""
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

// loadSnapshot reads the snapshot of a full sync into start.
func (l *Link) loadSnapshot(in *bufio.Reader, start *Start) (err error) {
	start.Data = store.New(func() int64 { return l.options.Now })
	meta, err := readSnapshot(in, start.Data)
	if err != nil {
		return fmt.Errorf("the full sync failed, and the old data stays: %w", err)
	}
	start.DB = meta.StreamDB
	start.Log, err = l.options.PrepareLog(start.Data)
	return err
}

// readSnapshot reads a snapshot that either starts with its length or ends in a mark.
func readSnapshot(in *bufio.Reader, into *store.Store) (rdb.Meta, error) {
	header, err := readLine(in)
	if err != nil {
		return rdb.Meta{}, err
	}
	if mark, ok := strings.CutPrefix(header, "$EOF:"); ok && len(mark) == idLength {
		return readUpTo(mark, in, into)
	}
	digits, ok := strings.CutPrefix(header, "$")
	length, err := strconv.ParseUint(digits, 10, 62)
	if !ok || err != nil {
		return rdb.Meta{}, fmt.Errorf("the primary sent %.100q in place of a snapshot", header)
	}
	limited := &io.LimitedReader{R: in, N: int64(length)}
	body := bufio.NewReaderSize(limited, readSize)
	meta, err := rdb.Load(body, into, rdb.LoadOptions{KeepExpired: true})
	if err == nil && limited.N+int64(body.Buffered()) > 0 {
		err = errors.New("the snapshot is shorter than the primary said")
	}
	return meta, err
}

func readUpTo(mark string, in *bufio.Reader, into *store.Store) (rdb.Meta, error) {
	meta, err := rdb.Load(in, into, rdb.LoadOptions{KeepExpired: true})
	if err != nil {
		return meta, err
	}
	end := make([]byte, len(mark))
	if _, err := io.ReadFull(in, end); err != nil {
		return meta, err
	}
	if string(end) != mark {
		return meta, errors.New("the snapshot does not end in its mark")
	}
	return meta, nil
}
