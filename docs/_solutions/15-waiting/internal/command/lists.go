package command

import (
	"myredis/internal/deque"
	"myredis/internal/resp"
	"myredis/internal/store"
)

// lookupList returns the list at key. A missing key reads as a new, empty list.
func (c *call) lookupList(key string) (*deque.Deque, error) {
	entry, found := c.db.Lookup(key)
	if !found {
		return &deque.Deque{}, nil
	}
	value, ok := entry.Value.(store.List)
	if !ok {
		return nil, errWrongType
	}
	return value.Deque, nil
}

// lpush handles LPUSH key element [element ...].
func lpush(c *call) error {
	return c.push((*deque.Deque).PushFront)
}

// rpush handles RPUSH key element [element ...].
func rpush(c *call) error {
	return c.push((*deque.Deque).PushBack)
}

// push adds each element with add, and replies with the list's new length.
func (c *call) push(add func(*deque.Deque, string)) error {
	list, err := c.lookupList(c.args[0])
	if err != nil {
		return err
	}
	for _, element := range c.args[1:] {
		add(list, element)
	}
	c.db.SaveList(c.args[0], list)
	c.out.Int(int64(list.Len()))
	return nil
}

// lpop handles LPOP key.
func lpop(c *call) error {
	list, err := c.lookupList(c.args[0])
	if err != nil {
		return err
	}
	if list.Len() == 0 {
		c.out.Null()
		return nil
	}
	c.out.Bulk(list.PopFront())
	c.db.SaveList(c.args[0], list)
	return nil
}

// llen handles LLEN key.
func llen(c *call) error {
	list, err := c.lookupList(c.args[0])
	if err != nil {
		return err
	}
	c.out.Int(int64(list.Len()))
	return nil
}

// lrange handles LRANGE key start stop. Both ends are included, and a negative
// index counts from the end.
func lrange(c *call) error {
	start, startOK := resp.ParseInt(c.args[1])
	stop, stopOK := resp.ParseInt(c.args[2])
	if !startOK || !stopOK {
		return errNotInteger
	}
	list, err := c.lookupList(c.args[0])
	if err != nil {
		return err
	}
	n := int64(list.Len())
	if start < 0 {
		start += n
	}
	if stop < 0 {
		stop += n
	}
	var elements []string
	for i := max(start, 0); i <= min(stop, n-1); i++ {
		elements = append(elements, list.At(int(i)))
	}
	c.out.Bulks(elements)
	return nil
}
