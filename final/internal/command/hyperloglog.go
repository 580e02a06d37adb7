package command

import (
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/hyperloglog"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var hyperLogLogSpecs = []Spec{
	{"pfadd", -2, Write | DenyOOM | Fast, OneKey, pfadd, "key [element...]", "Add elements to a HyperLogLog."},
	{"pfcount", -2, ReadOnly | InLog, AllKeys, pfcount, "key...", "Estimate how many distinct elements some HyperLogLogs have between them."},
	{"pfmerge", -2, Write | DenyOOM, AllKeys, pfmerge, "destination [source...]", "Add the elements of some HyperLogLogs to another."},
}

const (
	errNotHyperLogLog     = Error("WRONGTYPE Key is not a valid HyperLogLog string value.")
	errCorruptHyperLogLog = Error("INVALIDOBJ Corrupted HLL object detected")
)

// lookupHyperLogLog returns the sketch at key, or nil, and the key's deadline. The
// sketch has the store's own bytes, which must not be changed.
func lookupHyperLogLog(c *call, key []byte) (sketch hyperloglog.Sketch, deadline int64, err error) {
	entry, found, err := c.lookupString(key)
	if err != nil || !found {
		return nil, store.NoDeadline, err
	}
	sketch, err = hyperloglog.Open(entry.Bytes)
	if err != nil {
		return nil, store.NoDeadline, errNotHyperLogLog
	}
	return sketch, entry.Deadline, nil
}

var emptySketch = hyperloglog.New()

// draftOf returns a copy of sketch that may be changed, or a new one for nil.
func (c *call) draftOf(sketch hyperloglog.Sketch) hyperloglog.Sketch {
	if sketch == nil {
		sketch = emptySketch
	}
	return append(c.room(), sketch...)
}

// pfadd changes a dense sketch in place. A sparse one may grow, or turn out to be
// corrupt half way, so it is changed as a copy.
func pfadd(c *call) error {
	key, elements := c.args[0], c.args[1:]
	sketch, deadline, err := lookupHyperLogLog(c, key)
	if err != nil {
		return err
	}
	if sketch != nil && sketch.IsDense() {
		c.out.OneOrZero(addInPlace(c.db, key, elements))
		return nil
	}
	draft := c.draftOf(sketch)
	changed, err := draft.Add(elements...)
	if err != nil {
		return errCorruptHyperLogLog
	}
	changed = changed || sketch == nil
	if changed {
		c.db.PutString(key, draft, deadline)
	}
	c.out.OneOrZero(changed)
	return nil
}

// everyByte lets an edit change any byte.
var everyByte = []blob.Span{{To: resp.MaxBulk}}

// addInPlace adds to the dense sketch at key, and reports whether it has changed.
func addInPlace(db *store.DB, key []byte, elements [][]byte) (changed bool) {
	db.Edit(key, 0, everyByte, func(s []byte) bool {
		sketch := hyperloglog.Sketch(s)
		changed, _ = sketch.Add(elements...) // only a sparse sketch can fail
		return changed
	})
	return changed
}

func pfcount(c *call) error {
	if len(c.args) == 1 {
		return countAndCache(c, c.args[0])
	}
	var union hyperloglog.Union
	err := includeAll(c, &union)
	if err == nil {
		c.out.Int(union.Count())
	}
	return err
}

// countAndCache is the one read that may write: it leaves the count in the sketch,
// where GET can see it. So from that point on it behaves as a write does. A
// snapshot gets the key first, watchers are told, and the command is propagated,
// which is why its spec says InLog. A replica caches only when its primary has,
// or their bytes would differ.
func countAndCache(c *call, key []byte) error {
	sketch, _, err := lookupHyperLogLog(c, key)
	if err != nil {
		return err
	}
	if sketch == nil {
		c.out.Int(0)
		return nil
	}
	n, cached := sketch.Cached()
	if !cached {
		n, err = sketch.Count()
		if err != nil {
			return errCorruptHyperLogLog
		}
	}
	if !cached && (!c.store.KeepsExpired() || c.store.Frozen()) {
		c.store.Writing = true
		c.db.Edit(key, 0, everyByte, func(s []byte) bool {
			hyperloglog.Sketch(s).Cache(n)
			return true
		})
	}
	c.out.Int(n)
	return nil
}

func pfmerge(c *call) error {
	var union hyperloglog.Union
	c.reads = true
	if err := includeAll(c, &union); err != nil {
		return err
	}
	c.reads = false
	sketch, deadline, err := lookupHyperLogLog(c, c.args[0])
	if err != nil {
		return err
	}
	draft := c.draftOf(sketch)
	if draft.Merge(&union) != nil {
		return errCorruptHyperLogLog
	}
	c.event = "pfadd"
	c.db.PutString(c.args[0], draft, deadline)
	c.out.OK()
	return nil
}

// includeAll adds to union the sketches that the arguments name.
func includeAll(c *call, union *hyperloglog.Union) error {
	for _, key := range c.args {
		sketch, _, err := lookupHyperLogLog(c, key)
		if err != nil {
			return err
		}
		if sketch != nil && union.Include(sketch) != nil {
			return errCorruptHyperLogLog
		}
	}
	return nil
}
