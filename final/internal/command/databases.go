package command

import (
	"math"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var databaseSpecs = []Spec{
	{"dbsize", 1, ReadOnly | Fast, NoKeys, dbsize, "", "Count the keys of this database."},
	{"flushdb", -1, Write | Dangerous, NoKeys, flushDB, "[ASYNC|SYNC]", "Remove every key of this database."},
	{"flushall", -1, Write | Dangerous, NoKeys, flushAll, "[ASYNC|SYNC]", "Remove every key of every database."},
	{"swapdb", 3, Write | Fast | MovesKeys | Dangerous, NoKeys, swapDB, "index1 index2", "Exchange the contents of two databases."},
}

const errDBRange = Error("ERR DB index is out of range")

// ParseDB returns the database that an argument names.
func ParseDB(data *store.Store, arg []byte) (*store.DB, error) {
	n, err := ParseInt(arg)
	switch {
	case err != nil:
		return nil, err
	case n < math.MinInt32 || n > math.MaxInt32:
		return nil, Error("ERR value is out of range, value must between -2147483648 and 2147483647")
	case n < 0 || n >= store.Databases:
		return nil, errDBRange
	}
	return data.DB(int(n)), nil
}

func dbsize(c *call) error {
	c.out.Count(c.db.Len())
	return nil
}

func flushDB(c *call) error {
	return c.flush(c.db.Index(), c.db.Index())
}

func flushAll(c *call) error {
	err := c.flush(0, store.Databases-1)
	if err == nil && c.executor.OnFlushAll != nil {
		c.executor.OnFlushAll()
	}
	return err
}

// flush empties a range of databases. ASYNC and SYNC do the same thing: the keys
// are gone at once, and the garbage collector frees them in the background.
func (c *call) flush(first, last int) error {
	if len(c.args) > 1 || (len(c.args) == 1 && !Is(c.args[0], "async") && !Is(c.args[0], "sync")) {
		return ErrSyntax
	}
	c.store.Flush(first, last)
	c.out.OK()
	return nil
}

func swapDB(c *call) error {
	for i, which := range []string{"first", "second"} {
		n, ok := resp.ParseInt(c.args[i])
		if !ok || n != int64(int32(n)) {
			return Error("ERR invalid " + which + " DB index")
		}
	}
	a, errA := ParseDB(c.store, c.args[0])
	b, errB := ParseDB(c.store, c.args[1])
	if errA != nil || errB != nil {
		return errDBRange
	}
	c.store.Swap(a, b)
	c.out.OK()
	return nil
}
