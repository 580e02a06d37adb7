package engine

import (
	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/dump"
	"example.com/redigo/internal/store"
)

// writeAheadLog is the engine's side of the log. The file consumes the propagated
// commands. This type holds replies back until the file has their writes
// (hold.go), and feeds it the keys for a rewrite (rewrite.go).
type writeAheadLog struct {
	engine *Engine
	file   *aof.Log

	held []*Session
	// While the log fails, these are the keys whose latest writes it lacks.
	unsyncedKeys map[string]bool
	allUnsynced  bool // it may lack a write to any key

	rewriteScheduled bool
	snapshot         *dump.Snapshot // nil unless a rewrite has keys left to dump
}

// logOptions returns what it takes to replay a log into the engine.
func (e *Engine) logOptions() aof.Options {
	replayer := NewReplayer(e)
	return aof.Options{
		Logger:             e.cfg.Log,
		Replay:             replayer.Run,
		DiscardTransaction: replayer.DiscardTransaction,
		LoadBase:           e.loadBase,
		Wake:               e.Wake,
	}
}

// resumeLog replays the directory's own log, and logs to it from then on.
func (e *Engine) resumeLog(dir *aof.Directory) error {
	return e.whileFrozen(func() error {
		return e.attachLog(dir.Resume(e.history, e.logOptions()))
	})
}

// createLog makes a log from the loaded data, and logs to it from then on.
func (e *Engine) createLog(dir *aof.Directory) error {
	return e.whileFrozen(func() error {
		return e.attachLog(dir.Create(e.history, e.logOptions(), func(r *aof.Replacement) { dumpAll(e.Store, r) }))
	})
}

func (e *Engine) attachLog(file *aof.Log, err error) error {
	if err != nil {
		return err
	}
	e.log = &writeAheadLog{engine: e, file: file}
	e.effects.Attach(file.Append)
	return nil
}

// prepareLog writes and syncs a log that holds just the data of fresh, for
// replaceLog. It runs on the goroutine that owns fresh. Without a log, it returns nil.
func (e *Engine) prepareLog(fresh *store.Store) (*aof.Replacement, error) {
	if e.log == nil {
		return nil, nil
	}
	r := e.log.file.StartReplacement()
	dumpAll(fresh, r)
	if err := r.Finish(); err != nil {
		return nil, err
	}
	return r, nil
}

func dumpAll(data *store.Store, to dump.Target) {
	snapshot := dump.StartSnapshot(data, to)
	for snapshot.Continue() {
		continue
	}
}

// replaceLog makes r the log, and releases the replies that waited for the old one.
// The store must adopt r's data before another command runs. After an error, the
// old log stays and r is discarded. A nil r changes nothing.
func (e *Engine) replaceLog(r *aof.Replacement) error {
	if r == nil {
		return nil
	}
	if err := e.log.file.Replace(r); err != nil {
		return err
	}
	e.log.commit()
	return nil
}

func (l *writeAheadLog) syncPolicy() aof.SyncPolicy {
	return aof.SyncPolicy(l.engine.cfg.Fsync)
}

// due returns when the log next needs Background, or 0 for never.
func (l *writeAheadLog) due() int64 {
	if (l.rewriteScheduled && !l.engine.snapshotIsTaken()) || l.canDump() {
		return l.engine.Store.Now()
	}
	return l.file.Due(l.syncPolicy())
}
