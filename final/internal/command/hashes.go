package command

import (
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/longdouble"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var hashSpecs = []Spec{
	{"hset", -4, Write | DenyOOM | Fast | Untimed, OneKey, hset, "key (field value)...", "Store fields in a hash, and count the new ones."},
	{"hmset", -4, Write | DenyOOM | Fast, OneKey, hmset, "key (field value)...", "Store fields in a hash."},
	{"hsetnx", 4, Write | DenyOOM | Fast, OneKey, on(lookupHash, hsetnx), "key field value", "Store a field, if the hash lacks it."},
	{"hget", 3, ReadOnly | Fast | Untimed, OneKey, on(lookupHash, hget), "key field", "Return a field's value."},
	{"hmget", -3, ReadOnly | Fast, OneKey, on(lookupHash, inArray(hget)), "key field...", "Return the values of several fields."},
	{"hdel", -3, Write | Fast, OneKey, on(lookupHash, changeEach(store.Hash.Remove)), "key field...", "Remove fields from a hash."},
	{"hlen", 2, ReadOnly | Fast, OneKey, on(lookupHash, length), "key", "Count a hash's fields."},
	{"hexists", 3, ReadOnly | Fast, OneKey, on(lookupHash, hexists), "key field", "Tell whether a hash has a field."},
	{"hstrlen", 3, ReadOnly | Fast, OneKey, on(lookupHash, hstrlen), "key field", "Return the length of a field's value."},
	{"hkeys", 2, ReadOnly, OneKey, on(lookupHash, hkeys), "key", "Return a hash's fields."},
	{"hvals", 2, ReadOnly, OneKey, on(lookupHash, hvals), "key", "Return a hash's values."},
	{"hgetall", 2, ReadOnly, OneKey, on(lookupHash, hgetall), "key", "Return a hash's fields with their values."},
	{"hincrby", 4, Write | DenyOOM | Fast, OneKey, hincrby, "key field increment", "Add to an integer in a hash."},
	{"hincrbyfloat", 4, Write | DenyOOM | Fast, OneKey, hincrbyfloat, "key field increment", "Add to a decimal number in a hash."},
	{"hrandfield", -2, ReadOnly, OneKey, hrandfield, "key [count [WITHVALUES]]", "Return random fields of a hash; a negative count allows repeats."},
	{"hscan", -3, ReadOnly, OneKey, scanOf(hscan), "key cursor [MATCH pattern] [COUNT count]", "Return some fields with their values, and a cursor for the next."},
}

// lookupHash returns the hash at key. A missing key reads as a new, empty one.
func lookupHash(c *call, key []byte) (store.Hash, error) {
	h, _, err := lookupObject[store.Hash](c, key)
	if err != nil {
		h.Dict = &dict.Dict{}
	}
	return h, err
}

func hset(c *call) error {
	added, err := c.putFields()
	if err == nil {
		c.out.Count(added)
	}
	return err
}

func hmset(c *call) error {
	_, err := c.putFields()
	if err == nil {
		c.out.OK()
	}
	return err
}

// putFields stores the pairs after the key, and returns how many fields are new.
func (c *call) putFields() (added int, err error) {
	c.event = "hset"
	if len(c.args)%2 == 0 {
		return 0, ErrArity(c.spec.Name)
	}
	h, err := lookupHash(c, c.args[0])
	if err != nil {
		return 0, err
	}
	before := h.Len()
	h.Reserve(len(c.args) / 2)
	h.Prefetch(c.args[1:], 2)
	for i := 1; i < len(c.args); i += 2 {
		h.Put(c.args[i], c.args[i+1])
	}
	c.db.Save(c.args[0], h)
	return h.Len() - before, nil
}

// putField stores a value in the field named by the second argument.
func (c *call) putField(h store.Hash, value []byte) {
	h.Put(c.args[1], value)
	c.db.Save(c.args[0], h)
}

func hsetnx(c *call, h store.Hash) {
	c.event = "hset"
	_, found := h.Get(c.args[1])
	if !found {
		c.putField(h, c.args[2])
	}
	c.out.OneOrZero(!found)
}

func hget(c *call, h store.Hash) {
	h.Prefetch(c.args[1:], 1)
	for _, field := range c.args[1:] {
		c.out.BulkOrNull(h.Get(field))
	}
}

func hexists(c *call, h store.Hash) {
	_, found := h.Get(c.args[1])
	c.out.OneOrZero(found)
}

func hstrlen(c *call, h store.Hash) {
	value, _ := h.Get(c.args[1])
	c.out.Count(len(value))
}

func hkeys(c *call, h store.Hash) {
	c.out.Array(h.Len())
	for field := range h.All() {
		c.out.Bulk(field)
	}
}

func hvals(c *call, h store.Hash) {
	c.out.Array(h.Len())
	for _, value := range h.All() {
		c.out.Bulk(value)
	}
}

func hgetall(c *call, h store.Hash) {
	c.out.Map(h.Len())
	for field, value := range h.All() {
		c.out.Bulk(field)
		c.out.Bulk(value)
	}
}

func hincrby(c *call) error {
	delta, err := ParseInt(c.args[2])
	if err != nil {
		return err
	}
	h, err := lookupHash(c, c.args[0])
	if err != nil {
		return err
	}
	text, found := h.Get(c.args[1])
	old, ok := resp.ParseInt(text)
	if found && !ok {
		return Error("ERR hash value is not an integer")
	}
	sum, err := addInts(old, delta)
	if err == nil {
		c.putField(h, c.formatInt(sum))
		c.out.Int(sum)
	}
	return err
}

func hincrbyfloat(c *call) error {
	delta, ok := longdouble.Parse(c.args[2])
	if !ok {
		return errNotFloat
	}
	if delta.IsInf() {
		return Error("ERR value is NaN or Infinity")
	}
	h, err := lookupHash(c, c.args[0])
	if err != nil {
		return err
	}
	text, found := h.Get(c.args[1])
	old, ok := longdouble.Parse(text)
	if found && !ok {
		return Error("ERR hash value is not a float")
	}
	sum, finite := old.Add(delta)
	if !finite {
		return errNotFinite
	}
	text = sum.Append(c.digits[:0])
	c.putField(h, text)
	c.propagate("hset", c.args[0], c.args[1], text)
	c.out.Bulk(text)
	return nil
}

func hrandfield(c *call) error {
	draw, err := parseDraw(c.args[1:], "withvalues")
	if err != nil {
		return err
	}
	h, err := lookupHash(c, c.args[0])
	if err != nil {
		return err
	}
	return replyDraw(c, draw, h, func(e dict.Entry) {
		if draw.pairs && c.out.RESP3 {
			c.out.Array(2)
		}
		c.out.Bulk(e.Key)
		if draw.pairs {
			c.out.Bulk(e.Value)
		}
	})
}

func hscan(h store.Hash, s *scan) {
	if h.IsCompact() {
		s.count = h.Len() // Redis returns it whole
	}
	s.cursor = h.Scan(s.cursor, s.count, func(field, value []byte) { s.offer(field, value) })
}
