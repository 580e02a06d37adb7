package command

import (
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var stringSpecs = []Spec{
	{"get", 2, ReadOnly | Fast | Untimed, OneKey, get, "key", "Return a string."},
	{"mget", -2, ReadOnly | Fast, AllKeys, mget, "key...", "Return several strings."},
	{"getdel", 2, Write | Fast, OneKey, getDel, "key", "Return a string and remove it."},
	{"getex", -2, Write | Fast, OneKey, getEx, "key [EX seconds|PX milliseconds|EXAT unix-seconds|PXAT unix-milliseconds|PERSIST]", "Return a string and change its deadline."},
	{"strlen", 2, ReadOnly | Fast, OneKey, strlen, "key", "Return a string's length."},
	{"getrange", 4, ReadOnly, OneKey, getRange, "key start end", "Return part of a string."},
	{"substr", 4, ReadOnly, OneKey, getRange, "key start end", "Return part of a string, as GETRANGE does."},
	{"setrange", 4, Write | DenyOOM, OneKey, setRange, "key offset value", "Overwrite part of a string."},
	{"append", 3, Write | DenyOOM | Fast, OneKey, appendString, "key value", "Add to the end of a string."},
}

const errTooLong = Error("ERR string exceeds maximum allowed size (proto-max-bulk-len)")

func get(c *call) error {
	value, large, kind, found := c.db.LookupBytes(c.args[0])
	c.reads = true // for GETDEL and GETSET
	c.countLookup(c.args[0], found)
	if kind != store.KindString {
		return errWrongType
	}
	c.replyString(value, large, found)
	return nil
}

// replyString is BulkOrNull for a key's whole string. If that is large, the reply
// refers to its blob and copies nothing.
func (c *call) replyString(value []byte, large *blob.Blob, found bool) {
	if large != nil {
		c.out.Blob(large)
	} else {
		c.out.BulkOrNull(value, found)
	}
}

// mget never fails: a key of another type reads as missing.
func mget(c *call) error {
	c.out.Array(len(c.args))
	for _, key := range c.args {
		entry, found := c.lookup(key)
		c.replyString(entry.Bytes, entry.Blob, found && entry.Kind == store.KindString)
	}
	return nil
}

func getDel(c *call) error {
	err := get(c)
	if err == nil {
		c.db.Delete(c.args[0])
	}
	return err
}

func getEx(c *call) error {
	c.reads = true
	var opt expiryOption
	args := c.args[1:]
	for len(args) > 0 {
		n := opt.take(args, "persist")
		if n == 0 {
			return ErrSyntax
		}
		args = args[n:]
	}
	entry, found, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	deadline, err := opt.deadline(c)
	if err != nil && found {
		return err
	}
	c.replyString(entry.Bytes, entry.Blob, found)
	if found && deadline != store.NoDeadline {
		c.setDeadline(c.args[0], deadline)
	} else if opt.word == "persist" && entry.Deadline != store.NoDeadline {
		c.event = "persist"
		c.db.SetDeadline(c.args[0], store.NoDeadline)
	}
	return nil
}

func strlen(c *call) error {
	entry, _, err := c.lookupString(c.args[0])
	if err == nil {
		c.out.Count(len(entry.Bytes))
	}
	return err
}

func getRange(c *call) error {
	start, end, err := parseInts(c.args[1], c.args[2])
	if err != nil {
		return err
	}
	entry, _, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	// A small part is copied, or it would hold on to far more than the output's limit counts.
	if part := substring(entry.Bytes, start, end); entry.Blob != nil && len(part) >= len(entry.Bytes)/2 {
		c.out.BlobPart(entry.Blob, part)
	} else {
		c.out.Bulk(part)
	}
	return nil
}

// substring returns s from start to end inclusive. A negative position counts
// from the end, and one before the start of s means its first byte.
func substring(s []byte, start, end int64) []byte {
	if start < 0 && end < 0 && start > end {
		return nil
	}
	from, to := bitRange{start: start, end: end}.within(s)
	return s[from/8 : to/8]
}

func setRange(c *call) error {
	offset, err := parseNotBelow(c.args[1], 0, "ERR offset is out of range")
	if err != nil {
		return err
	}
	entry, _, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	if len(c.args[2]) == 0 {
		c.out.Count(len(entry.Bytes))
		return nil
	}
	return c.overwrite(offset, c.args[2])
}

func appendString(c *call) error {
	entry, _, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	return c.overwrite(int64(len(entry.Bytes)), c.args[1])
}

// overwrite writes into the string named by the first argument, and replies
// with its new length.
func (c *call) overwrite(offset int64, data []byte) error {
	if offset > resp.MaxBulk-int64(len(data)) {
		return errTooLong
	}
	c.out.Count(c.db.Overwrite(c.args[0], int(offset), data))
	return nil
}
