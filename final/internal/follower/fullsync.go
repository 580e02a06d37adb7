package follower

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strconv"
	"strings"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/store"
)

// A full sync.
//
// The old data must outlive a sync that breaks, and memory may have no room for the new
// data beside it. So the link writes the snapshot to a file, the spool, and checks as it
// arrives that all of it will load. Only then does the loop drop the old data. The link
// loads the spool into a store of its own, and hands that over. By then the primary is
// not needed: a cut connection does not end the load.

// received is a snapshot that is ready to be loaded.
type received struct {
	at    replication.Position
	db    int // that the stream has selected
	spool Spool
	into  chan *store.Store // the loop sends an empty store once the old data is gone
}

// dropOldData is the point of no return.
func (f *Follower) dropOldData() {
	r := f.received
	if err := f.server.DropData(r.spool); err != nil {
		f.reconnect(fmt.Errorf("the full sync could not be logged, and the old data stays: %w", err))
		return
	}
	f.source.Replace(r.at, r.db)
	f.state, f.received = Loading, nil
	f.ownWrites = false
	now := f.data.Now()
	r.into <- store.New(func() int64 { return now })
}

// fullSync is the link's part. It returns the new data.
func (l *link) fullSync(ctx context.Context, in *bufio.Reader, at replication.Position) (*store.Store, error) {
	l.post(update{receiving: true})
	spool, err := l.options.newSpool()
	if err != nil {
		return nil, fmt.Errorf("the full sync has no file to go to, and the old data stays: %w", err)
	}
	defer spool.Discard()
	meta, err := l.fill(spool, in)
	if err != nil {
		return nil, fmt.Errorf("the full sync failed, and the old data stays: %w", err)
	}
	file := bufio.NewReaderSize(cancelable{ctx, spool.Base()}, readSize)
	into := make(chan *store.Store, 1)
	l.post(update{received: &received{at, meta.StreamDB, spool, into}})
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case data := <-into:
		debug.FreeOSMemory() // or the heap would grow before the collector found the old data dead
		if _, err := rdb.Load(file, data, rdb.LoadOptions{KeepExpired: true}); err != nil {
			return nil, fmt.Errorf("the snapshot could not be read back from the disk: %w", err)
		}
		return data, nil
	}
}

// fill copies the snapshot to the spool, and checks it on the way.
func (l *link) fill(spool Spool, in *bufio.Reader) (meta rdb.Meta, err error) {
	scratch, err := newTempSpool(l.options.tempDir)
	if err != nil {
		return meta, err
	}
	defer scratch.Discard()
	err = unframe(in, func(file *bufio.Reader) (err error) {
		meta, err = rdb.Check(file, spool, scratch)
		return err
	})
	if err != nil {
		return meta, err
	}
	return meta, spool.Finish()
}

// unframe calls read for a snapshot that either starts with its length or ends in a mark.
func unframe(in *bufio.Reader, read func(*bufio.Reader) error) error {
	header, err := readLine(in)
	if err != nil {
		return err
	}
	if mark, ok := strings.CutPrefix(header, "$EOF:"); ok && len(mark) == markLength {
		return readUpTo(mark, in, read)
	}
	digits, ok := strings.CutPrefix(header, "$")
	length, err := strconv.ParseUint(digits, 10, 62)
	if !ok || err != nil {
		return fmt.Errorf("the primary sent %.100q in place of a snapshot", header)
	}
	limited := &io.LimitedReader{R: in, N: int64(length)}
	body := bufio.NewReaderSize(limited, readSize)
	err = read(body)
	if err == nil && limited.N+int64(body.Buffered()) > 0 {
		err = errors.New("the snapshot is shorter than the primary said")
	}
	return err
}

const markLength = 40

func readUpTo(mark string, in *bufio.Reader, read func(*bufio.Reader) error) error {
	if err := read(in); err != nil {
		return err
	}
	end := make([]byte, len(mark))
	if _, err := io.ReadFull(in, end); err != nil {
		return err
	}
	if string(end) != mark {
		return errors.New("the snapshot does not end in its mark")
	}
	return nil
}

// cancelable is a reader that fails once its context has ended.
type cancelable struct {
	ctx context.Context
	io.Reader
}

func (c cancelable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p)
}
