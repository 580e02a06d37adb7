package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"example.com/redigo/internal/history"
	"example.com/redigo/internal/resp"
)

const (
	readAhead     = 1 << 20
	replayBatch   = 64 // requests
	progressEvery = time.Second
)

// errTorn means that the file ends in the middle of something.
var errTorn = errors.New("torn")

// findings is what a replay has learned about a file.
type findings struct {
	good       int64        // all before this offset is replayed, and no transaction is open there
	version    int          // in its last version line, or 0
	mark       history.Mark // the last
	note       string       // of a clean close, if nothing follows it
	unfinished bool         // a batch ends inside a transaction
}

// reader goes through a log.
type reader struct {
	Options
	findings
	source  io.ReaderAt
	name    string
	end     int64
	buf     []byte // read, but not yet replayed
	backing []byte // of which buf is a part
	offset  int64  // of buf in the file
	inMulti bool
	batch   resp.Batch
}

// replay loads a file's base, and runs every whole batch and command after it.
// Without opts.LoadBase and opts.Replay it only checks the file.
func replay(f *file, name string, opts Options) (findings, error) {
	from, err := readBase(f, opts.LoadBase)
	if err != nil {
		return findings{}, err
	}
	end, err := trimZeros(f, f.size)
	if err != nil {
		return findings{}, err
	}
	r := &reader{Options: opts, findings: findings{good: from}, source: f, name: name, offset: from, end: end}
	reported := time.Now()
	for r.offset < r.end && err == nil {
		r.note = ""
		err = r.next()
		if time.Since(reported) > progressEvery {
			opts.Logger.Info("replaying the log", "percent", r.offset*100/r.end)
			reported = time.Now()
		}
	}
	if errors.Is(err, errTorn) {
		err = nil
	}
	return r.findings, err
}

// trimZeros returns the size without any zeros at the end. After a power cut, a
// file can have its new length but not its new bytes.
func trimZeros(source io.ReaderAt, size int64) (int64, error) {
	block := make([]byte, 4096)
	for size > 0 {
		block = block[:min(size, int64(cap(block)))]
		size -= int64(len(block))
		if _, err := source.ReadAt(block, size); err != nil {
			return 0, err
		}
		kept := len(bytes.TrimRight(block, "\x00"))
		if kept > 0 {
			return size + int64(kept), nil
		}
	}
	return 0, nil
}

// need reads until buf has n bytes, or returns errTorn if the file has fewer.
func (r *reader) need(n int64) error {
	have := len(r.buf)
	if n > r.end-r.offset {
		return errTorn
	}
	if n <= int64(have) {
		return nil
	}
	want := int(min(max(n, readAhead), r.end-r.offset))
	r.backing = append(slices.Grow(r.backing[:0], want), r.buf...)
	r.buf = r.backing[:want]
	_, err := r.source.ReadAt(r.buf[have:], r.offset+int64(have))
	return err
}

// more doubles what buf has, or reads all that is left.
func (r *reader) more() error {
	have := int64(len(r.buf))
	return r.need(max(have+1, min(2*have, r.end-r.offset)))
}

func (r *reader) advance(n int) {
	r.buf, r.offset = r.buf[n:], r.offset+int64(n)
	if !r.inMulti {
		r.good = r.offset
	}
}

// damaged is the error for a log that cannot be trusted from the offset on.
func (r *reader) damaged(cause string) error {
	return fmt.Errorf("damaged at offset %d: %s. Nothing was changed. Restore a backup, or keep a copy and "+
		"give up all from there on with: truncate -s %d %s", r.offset, cause, r.good, r.name)
}

// next replays what starts at the offset.
func (r *reader) next() error {
	if err := r.need(min(int64(headerSize), r.end-r.offset)); err != nil {
		return err
	}
	switch {
	case bytes.HasPrefix(r.buf, []byte(batchPrefix)):
		return r.checkedBatch()
	case r.buf[0] == '#':
		return r.annotation()
	case r.buf[0] == '*':
		return r.plainCommands()
	}
	return r.damaged("no command starts here")
}

// annotation reads a line that starts with '#'.
func (r *reader) annotation() error {
	line, _, whole := bytes.Cut(r.buf, []byte("\n"))
	if !whole {
		return r.more()
	}
	number, isVersion := bytes.CutPrefix(line, []byte(versionPrefix))
	n, _ := strconv.Atoi(string(bytes.TrimSuffix(number, []byte("\r"))))
	switch {
	case isVersion && n > version:
		return fmt.Errorf("it has format version %d, and this Redigo reads up to version %d: use a newer Redigo", n, version)
	case isVersion && n > 0 && string(number) == strconv.Itoa(n)+"\r" && !r.inMulti:
		r.version = n
	case isVersion || (r.version > 0 && !bytes.HasPrefix(line, []byte("#TS:"))):
		return r.damaged("this line is no header")
	default:
		r.noteImport(line)
	}
	r.advance(len(line) + 1)
	return nil
}

// checkedBatch replays one of our own batches, once it has checked all of it.
func (r *reader) checkedBatch() error {
	if err := r.need(int64(headerSize)); err != nil {
		return err
	}
	h, sound := parseHeader(r.buf[:headerSize])
	if !sound || r.version == 0 {
		return r.damaged("the checksum of a batch's header is wrong, or no version line comes before it")
	}
	if r.inMulti {
		return r.damaged("the transaction before this batch has no end")
	}
	if err := r.need(int64(headerSize) + h.length); err != nil {
		return err
	}
	commands := r.buf[headerSize:][:h.length]
	if checksum(commands) != h.sum {
		return r.damaged("a batch's checksum is wrong")
	}
	if err := r.batchContents(commands); err != nil {
		return err
	}
	r.advance(headerSize + int(h.length))
	return nil
}

func (r *reader) batchContents(commands []byte) error {
	if r.version > 1 && bytes.HasPrefix(commands, []byte(markPrefix)) {
		return r.noteMark(commands)
	}
	if note, isNote := bytes.CutPrefix(commands, []byte(notePrefix)); isNote && r.version > 1 {
		r.note = string(bytes.TrimSuffix(note, []byte(crlf)))
		return nil
	}
	for r.Replay != nil && len(commands) > 0 {
		if err := r.batch.Parse(&resp.Parser{}, commands, replayBatch); err != nil || len(r.batch.Requests) == 0 {
			return r.damaged("a batch does not hold whole commands")
		}
		if _, err := r.Replay(r.batch.Requests); err != nil {
			return r.unplayable(err)
		}
		for i, args := range r.batch.Requests {
			r.trackTransaction(args)
			commands = commands[r.batch.Lengths[i]:]
		}
	}
	if r.inMulti {
		r.skipUnfinished()
	}
	return nil
}

// trackTransaction notes whether a request opens or ends a transaction.
func (r *reader) trackTransaction(args [][]byte) {
	switch {
	case len(args) != 1:
	case bytes.EqualFold(args[0], []byte("multi")):
		r.inMulti = true
	case bytes.EqualFold(args[0], []byte("exec")):
		r.inMulti = false
	}
}

// skipUnfinished drops a transaction that its batch leaves open. No client was
// told that it had run. Left open, it would swallow all the batches after it.
func (r *reader) skipUnfinished() {
	r.Logger.Warn("a batch of the log ends in an unfinished transaction: skipping that, keeping the writes after it, and rewriting the log",
		"offset", r.offset)
	r.DiscardTransaction()
	r.inMulti = false
	r.unfinished = true
}

// plainCommands replays some commands outside any batch, as Redis writes them.
func (r *reader) plainCommands() error {
	parseErr := r.batch.Parse(&resp.Parser{}, r.buf, replayBatch)
	n := r.countArrays()
	switch {
	case n == 0 && parseErr != nil:
		return r.damaged(strconv.Quote(parseErr.Error()))
	case n == 0 && int64(len(r.buf)) == r.end-r.offset && bytes.Contains(r.buf, []byte(crlf+versionPrefix)):
		// This looks torn, but we write a version line only after a whole command. So
		// one of the command's lengths is damaged, and good batches follow it.
		return r.damaged("a command claims to be longer than the file")
	case n == 0:
		return r.more()
	}
	var err error
	if r.Replay != nil {
		n, err = r.Replay(r.batch.Requests[:n])
	}
	for i, args := range r.batch.Requests[:n] {
		r.trackTransaction(args)
		r.advance(r.batch.Lengths[i])
	}
	if err != nil {
		return r.unplayable(err)
	}
	return nil
}

// countArrays returns how many of the parsed requests come before the first that
// is no RESP array. The parser takes a '#' line for an inline command.
func (r *reader) countArrays() int {
	offset := 0
	for i := range r.batch.Requests {
		if r.buf[offset] != '*' {
			return i
		}
		offset += r.batch.Lengths[i]
	}
	return len(r.batch.Requests)
}

func (r *reader) unplayable(err error) error {
	return fmt.Errorf("a command at offset %d cannot be replayed: %.200q. Nothing was changed. If Redis wrote this log, "+
		"delete there what Redigo lacks, and rewrite it", r.offset, err.Error())
}
