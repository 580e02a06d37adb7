package replication

import (
	"slices"
	"strconv"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
)

// A full sync.
//
// The snapshot goes straight from the store to the sockets, a slice at a time, and
// never to a disk. All replicas that are waiting when it starts share it, at the
// pace of the slowest. One that comes later waits for the next.
//
// Its length is not known at the start. So it is announced as "$EOF:" and a random
// mark, and it ends with that mark. The replica finds the mark only at the end of
// what it has received, so the stream must wait until the replica has confirmed it.

const (
	// window is how many unsent bytes a replica may have before the snapshot waits for it.
	window = 1 << 20
	// maxCopied bounds what writes may force the snapshot to copy. Beyond it, the bytes go
	// to the replicas' outputs, whose limit drops a slow replica. Writers never wait for one.
	maxCopied = 16 << 20
)

// fullSync is one snapshot on its way to some replicas.
type fullSync struct {
	snapshot *rdb.Snapshot
	replicas []*Replica
	mark     string
	slice    []byte
	whole    []byte // for old tools, which must be told the length first
}

// startSync starts a full sync for the replicas that are waiting, if there are any.
// Those that need another form of snapshot than the first go on waiting.
func (s *Source) startSync() {
	var waiting []*Replica
	for _, r := range s.Replicas {
		if r.State == Waiting && (len(waiting) == 0 || r.shortBackLengths == waiting[0].shortBackLengths) {
			waiting = append(waiting, r)
		}
	}
	if len(waiting) == 0 {
		return
	}
	s.mustSelect = true
	meta := rdb.Meta{StreamDB: s.DB, ShortBackLengths: waiting[0].shortBackLengths}
	s.sync = &fullSync{snapshot: rdb.StartSnapshot(s.data, meta), replicas: waiting, mark: newID()}
	for _, r := range waiting {
		s.cfg.Log.Info("starting a full sync", "host", r.Host, "port", r.Port)
		r.State = Receiving
		if r.From != (Position{}) {
			r.Output().Simple("FULLRESYNC " + s.ID + " " + strconv.FormatInt(s.Offset, 10))
		}
		if r.TakesMark {
			r.Output().Encoded([]byte("$EOF:" + s.sync.mark + "\r\n"))
		}
	}
}

// hasRoom reports whether the next slice may be sent.
func (f *fullSync) hasRoom() bool {
	isFull := func(r *Replica) bool { return r.State == Receiving && r.Unsent() >= window }
	return f.snapshot.Held() > maxCopied || !slices.ContainsFunc(f.replicas, isFull)
}

// advance sends the next slice, and reports whether any are left.
func (f *fullSync) advance() (more bool) {
	f.replicas = slices.DeleteFunc(f.replicas, func(r *Replica) bool { return r.State != Receiving })
	if len(f.replicas) == 0 {
		f.snapshot.Abandon()
	}
	f.slice, more = f.snapshot.Continue(f.slice[:0])
	if slices.ContainsFunc(f.replicas, func(r *Replica) bool { return !r.TakesMark }) {
		f.whole = append(f.whole, f.slice...)
	}
	for _, r := range f.replicas {
		if r.TakesMark {
			r.Output().Encoded(f.slice)
		}
		if !more {
			f.finish(r)
		}
	}
	return more
}

func (f *fullSync) finish(r *Replica) {
	if r.TakesMark {
		r.Output().Encoded([]byte(f.mark))
	} else {
		r.Output().Encoded(resp.AppendHeader(nil, '$', int64(len(f.whole))))
		r.Output().Encoded(f.whole)
	}
	r.State = Loading
	if r.SnapshotOnly {
		r.Finish()
	} else if !r.TakesMark {
		r.goOnline()
	}
}
