package command

import (
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// Wait is a blocking command that has found nothing to take yet.
type Wait struct {
	Keys     [][]byte
	Kind     store.Kind // of the value that it wants
	Deadline int64      // or store.NoDeadline
	// NeedsKeys is set if the wait ends, with an error, once one of its keys no
	// longer holds that kind.
	NeedsKeys bool

	spec   *Spec
	args   [][]byte
	wants  func(key []byte, object store.Object) bool // nil if any value of the kind will do
	resume func(*call) error
	ready  []byte // the key that resume is called for
}

// Wants reports whether the value that key holds, which is of the right kind, ends
// the wait. Any list has something for BLPOP, but a stream may have nothing new.
func (w *Wait) Wants(key []byte, entry store.Entry) bool {
	return w.wants == nil || w.wants(key, entry.Object)
}

// Resume finishes a blocked command with key, which must now hold a value that it
// wants, or have lost one that it needs. It appends one reply to out, or returns
// an error.
func (x *Executor) Resume(w *Wait, key []byte, db *store.DB, out *resp.Output) error {
	c := &x.call
	c.spec = w.spec
	c.event = w.spec.Name
	c.args = w.args
	c.db = db
	c.out = out
	c.mayBlock = false
	c.wait, w.ready = w, key
	changes := c.store.Changes
	c.store.Writing = true
	err := w.resume(c)
	c.store.CloseViews()
	c.finish(changes)
	c.store.Writing = false
	return err
}
