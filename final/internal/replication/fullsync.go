package replication

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
)

// A full sync.
//
// All replicas that are waiting when a snapshot starts share it. It goes straight to
// their sockets, at the pace of the fastest. What a slower one cannot take yet goes to a
// spill file, from which that replica is fed. Once writers or other sinks would have to
// wait, the file sets the pace, so no replica keeps the store's snapshot from them.
//
// Its length is not known at the start. So it is announced as "$EOF:" and a random
// mark, and it ends with that mark. The replica finds the mark only at the end of
// what it has received, so the stream must wait until the replica has confirmed it.
// An old tool must be told the length first, and gets all of it from the file.

const (
	// window is how many unsent bytes a replica may have and still ask for more.
	window = 1 << 20
	// leeway is how many it may have and still get what a faster one has asked for.
	leeway = 4 * window
)

// fullSync is one snapshot on its way to some replicas. It is a snapshot.Sink.
type fullSync struct {
	source    *Source
	transfers []*transfer
	mark      string
	size      int64  // of the slices so far
	complete  bool   // no slice follows
	hurried   bool   // it has been pressed
	spill     *spill // nil while every replica has had every slice
}

// transfer is one replica's progress in a full sync.
type transfer struct {
	*Replica
	offset  int64      // in the snapshot, of the next byte that it needs
	buffer  []byte     // for reading the spill
	reading chan piece // nil unless a read is under way
}

// Begin takes on the replicas that are waiting. Those that need another form of
// snapshot than the first go on waiting.
func (f *fullSync) Begin() rdb.Meta {
	s := f.source
	s.queued = nil
	first := slices.IndexFunc(s.Replicas, isWaiting)
	if first < 0 {
		s.snapshots.Cancel(f)
		return rdb.Meta{}
	}
	s.Flush()
	s.mustSelect = true
	s.syncs = append(s.syncs, f)
	meta := rdb.Meta{StreamDB: s.DB, ShortBackLengths: s.Replicas[first].shortBackLengths}
	for _, r := range s.Replicas {
		if isWaiting(r) && r.shortBackLengths == meta.ShortBackLengths {
			f.add(r)
		}
	}
	return meta
}

func isWaiting(r *Replica) bool {
	return r.State == Waiting
}

func (f *fullSync) add(r *Replica) {
	s := f.source
	s.cfg.Log.Info("starting a full sync", "host", r.Host, "port", r.Port)
	f.transfers = append(f.transfers, &transfer{Replica: r})
	r.State = Receiving
	if r.sentPSYNC() {
		r.sendSnapshot([]byte("+FULLRESYNC " + s.ID + " " + strconv.FormatInt(s.Offset, 10) + "\r\n"))
	}
	if r.takesMark {
		r.sendSnapshot([]byte("$EOF:" + f.mark + "\r\n"))
	} else {
		r.State = preparing
	}
}

// Ready reports whether the next slice is wanted, and has a place to go.
func (f *fullSync) Ready(pressed bool) bool {
	f.hurried = f.hurried || pressed
	if f.spill != nil && !f.spill.writer.Ready() {
		return false
	}
	asks := func(t *transfer) bool { return t.offset == f.size && t.hasRoom(window) }
	keepsUp := func(t *transfer) bool { return t.offset == f.size && t.State == Receiving }
	return f.hurried || slices.ContainsFunc(f.transfers, asks) || !slices.ContainsFunc(f.transfers, keepsUp)
}

func (t *transfer) hasRoom(limit int) bool {
	return t.State == Receiving && t.Unsent() < limit
}

// Write gives a slice to the replicas that can take it, and keeps it for the others.
func (f *fullSync) Write(slice []byte) {
	for _, t := range f.transfers {
		switch {
		case t.offset == f.size && t.hasRoom(leeway):
			t.give(slice)
		case f.spill == nil && t.State != dropped:
			f.spill = startSpill(f.source.spillDir(), f.size, &f.source.workers)
		}
	}
	if f.spill != nil {
		f.spill.writer.Write(slice)
	}
	f.size += int64(len(slice))
}

func (t *transfer) give(part []byte) {
	t.sendSnapshot(part)
	t.offset += int64(len(part))
}

// End tells the length to those that have waited for it.
func (f *fullSync) End(err error) {
	f.complete = true
	for _, t := range f.transfers {
		if err != nil {
			t.drop("its full sync failed: " + err.Error())
		} else if t.State == preparing {
			t.State = Receiving
			t.sendSnapshot(resp.AppendHeader(nil, '$', f.size))
		}
	}
}

// advance moves each replica on as far as it can go now.
func (f *fullSync) advance() {
	for _, t := range f.transfers {
		if f.canAdvance(t) {
			f.step(t)
		}
	}
	f.transfers = slices.DeleteFunc(f.transfers, (*transfer).isOver)
	if f.spill != nil && !slices.ContainsFunc(f.transfers, f.isBehind) {
		f.spill.close()
		f.spill = nil
	}
	if len(f.transfers) == 0 {
		f.source.snapshots.Cancel(f)
	}
}

func (t *transfer) isOver() bool {
	return t.State != preparing && t.State != Receiving
}

func (f *fullSync) isBehind(t *transfer) bool {
	return t.offset < f.size
}

// canAdvance reports whether step has something to do, or the transfer is over.
func (f *fullSync) canAdvance(t *transfer) bool {
	switch {
	case t.isOver():
		return true
	case !f.isBehind(t):
		return f.complete
	case t.reading != nil:
		return len(t.reading) > 0
	}
	return f.spill.err() != nil || (t.hasRoom(window) && f.spill.has(t.offset))
}

func (f *fullSync) step(t *transfer) {
	switch {
	case t.isOver():
	case !f.isBehind(t):
		t.endSnapshot(f.mark)
	case t.reading != nil:
		f.endRead(t, <-t.reading)
	case f.spill.err() != nil:
		t.dropForDisk(f.spill.err())
	default:
		if t.buffer == nil {
			t.buffer = make([]byte, window)
		}
		t.reading = make(chan piece, 1)
		f.spill.read(t.buffer, t.offset, t.reading)
	}
}

func (f *fullSync) endRead(t *transfer, read piece) {
	t.reading = nil
	if read.err != nil {
		t.dropForDisk(cmp.Or(f.spill.err(), read.err))
		return
	}
	t.give(read.data)
}

func (t *transfer) dropForDisk(err error) {
	t.drop("its full sync needs a temporary file, which failed: " + err.Error())
}
