package command

import (
	"math"
	"strconv"

	"myredis/internal/resp"
	"myredis/internal/store"
)

// incr handles INCR key. A missing key counts as 0, and a key keeps its deadline.
func incr(c *call) error {
	entry, found := c.db.Lookup(c.args[0])
	if !found {
		entry.Value = store.String("0")
	}
	text, ok := entry.Value.(store.String)
	if !ok {
		return errWrongType
	}
	n, ok := resp.ParseInt(string(text))
	if !ok {
		return errNotInteger
	}
	if n == math.MaxInt64 {
		return replyError("ERR increment or decrement would overflow")
	}
	entry.Value = store.String(strconv.FormatInt(n+1, 10))
	c.db.Put(c.args[0], entry)
	c.out.Int(n + 1)
	return nil
}
