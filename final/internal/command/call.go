package command

import (
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// call is one data command being run: all that a handler may use.
type call struct {
	executor *Executor
	store    *store.Store
	db       *store.DB
	out      *resp.Output
	spec     *Spec
	args     [][]byte // those after the name; valid only during the call

	// event is the name that the command's writes are announced under. It starts
	// as the command's own, and a handler sets it where Redis uses another.
	event string
	// reads is set by a writing command whose lookups count as hits and misses.
	reads bool

	mayBlock    bool
	wait        *Wait       // set by a handler that has no reply yet
	propagation propagation // see propagate.go
	digits      [32]byte    // room to format a number in
	scratch     []byte      // see room

	// These are reused from one command to the next: see recycle.
	members  []set.Member
	scan     scan
	tally    zset.Tally
	elements []zset.Element
	hits     []hit
	sorting  sorting
}

// recycle empties a slice for the next command to fill, unless it is too large to keep.
func recycle[E any](s []E) []E {
	const maxKept = 16 << 10
	if cap(s) > maxKept {
		return nil
	}
	clear(s)
	return s[:0]
}

// now returns the one instant at which the command runs, in Unix milliseconds.
func (c *call) now() int64 {
	return c.store.Now()
}

// room returns an empty slice that can grow to blob.MinSize without allocating. It is
// valid until the next call.
func (c *call) room() []byte {
	if c.scratch == nil {
		c.scratch = make([]byte, 0, blob.MinSize)
	}
	return c.scratch
}

// notify announces one more event for key, beside those of the command's writes.
func (c *call) notify(name string, key []byte) {
	c.notifyIn(c.db, name, key)
}

// notifyIn is notify for a key of any database.
func (c *call) notifyIn(db *store.DB, name string, key []byte) {
	if c.executor.effects.Heard() {
		c.executor.effects.Notify(effect.Event{Name: name, DB: db.Index(), Key: key})
	}
}

// lookup returns what key holds.
func (c *call) lookup(key []byte) (entry store.Entry, found bool) {
	if c.spec.Flags&NoTouch != 0 {
		entry, found = c.db.Peek(key)
	} else {
		entry, found = c.db.Lookup(key)
	}
	c.countLookup(key, found)
	return entry, found
}

// countLookup counts a keyspace hit or miss. Only reads count.
func (c *call) countLookup(key []byte, found bool) {
	switch {
	case c.spec.Flags&ReadOnly == 0 && !c.reads:
	case found:
		c.executor.Hits++
	default:
		c.executor.Misses++
		c.executor.effects.NotifyMiss(c.db.Index(), key)
	}
}

// lookupString is lookup for a key that must be missing or hold a string.
func (c *call) lookupString(key []byte) (entry store.Entry, found bool, err error) {
	entry, found = c.lookup(key)
	if entry.Kind != store.KindString {
		err = errWrongType
	}
	return entry, found, err
}

// elementFraming is the most bytes that RESP adds around one element of a reply.
const elementFraming = 48

// lookupObject is lookup for a key that must be missing or hold a T. A missing
// collection reads as an empty one, which is not stored until it is saved. See
// store.DB.Open for how long the object is valid.
func lookupObject[T store.Object](c *call, key []byte) (object T, found bool, err error) {
	opened, found := c.db.Open(key, object.Kind(), c.spec.Flags&NoTouch == 0)
	c.countLookup(key, found)
	object, ok := opened.(T)
	switch {
	case found && !ok:
		return object, false, errWrongType
	case found:
		c.out.Allow(opened.Size() + opened.Len()*elementFraming)
	}
	return object, found, nil
}

// on makes a handler that looks up the command's first argument with find, and
// passes the value to f.
func on[T store.Object](find func(*call, []byte) (T, error), f func(*call, T)) func(*call) error {
	return func(c *call) error {
		object, err := find(c, c.args[0])
		if err == nil {
			f(c, object)
		}
		return err
	}
}

// inArray makes an array of the replies of f, which gives one for each argument after the key.
func inArray[T store.Object](f func(*call, T)) func(*call, T) {
	return func(c *call, object T) {
		c.out.Array(len(c.args) - 1)
		f(c, object)
	}
}

// changeEach calls change for each argument after the key, and replies with the number
// of calls that changed the object.
func changeEach[T store.Object](change func(T, []byte) bool) func(*call, T) {
	return func(c *call, object T) {
		changed := count(c.args[1:], func(arg []byte) bool { return change(object, arg) })
		c.saveIf(changed, object)
		c.out.Count(changed)
	}
}

// saveIf stores the object named by the first argument if any of its elements
// changed. A command that changed nothing must not look like a write.
func (c *call) saveIf(changed int, object store.Object) {
	if changed > 0 {
		c.db.Save(c.args[0], object)
	}
}

// replace puts a new object in place of whatever key holds, and replies with
// its length. An empty one deletes the key.
func (c *call) replace(key []byte, object store.Object) {
	if object.Len() == 0 {
		c.db.Delete(key)
	} else {
		c.db.Put(key, store.EntryOf(object, store.NoDeadline))
	}
	c.out.Count(object.Len())
}
