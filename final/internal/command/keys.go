package command

import (
	"bytes"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/glob"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var keySpecs = []Spec{
	{"del", -2, Write, AllKeys, del, "key...", "Remove keys."},
	{"unlink", -2, Write | Fast, AllKeys, del, "key...", "Remove keys, as DEL does."},
	{"exists", -2, ReadOnly | Fast | NoTouch | Untimed, AllKeys, exists, "key...", "Count the given keys that exist."},
	{"touch", -2, ReadOnly | Fast, AllKeys, exists, "key...", "Mark keys as used, and count those that exist."},
	{"type", 2, ReadOnly | Fast | NoTouch, OneKey, typeOf, "key", "Return the type of a key's value."},
	{"rename", 3, Write | MovesKeys, TwoKeys, rename, "key newkey", "Give a key another name, replacing what had that name."},
	{"renamenx", 3, Write | Fast | MovesKeys, TwoKeys, renameNX, "key newkey", "Give a key another name, if that name is free."},
	{"copy", -3, Write | DenyOOM | CreatesLastKey | OtherDB, TwoKeys, copyKey, "source destination [DB index] [REPLACE]", "Copy a key's value and deadline."},
	{"move", 3, Write | Fast | MovesKeys, OneKey, move, "key index", "Move a key to another database."},
	{"keys", 2, ReadOnly | Dangerous, NoKeys, keys, "pattern", "Return all keys that match a pattern."},
	{"randomkey", 1, ReadOnly, NoKeys, randomKey, "", "Return a key at random."},
}

const errSameKey = Error("ERR source and destination objects are the same")

func del(c *call) error {
	c.out.Count(count(c.args, c.db.Delete))
	return nil
}

// exists handles EXISTS and TOUCH. A key that is named twice counts twice.
func exists(c *call) error {
	c.out.Count(count(c.args, func(key []byte) bool {
		_, found := c.lookup(key)
		return found
	}))
	return nil
}

func typeOf(c *call) error {
	if entry, found := c.lookup(c.args[0]); found {
		c.out.Simple(entry.Kind.String())
	} else {
		c.out.Simple("none")
	}
	return nil
}

func rename(c *call) error {
	if !has(c.db, c.args[0]) {
		return errNoKey
	}
	if !bytes.Equal(c.args[0], c.args[1]) {
		c.renameKey()
	}
	c.out.OK()
	return nil
}

func renameNX(c *call) error {
	if !has(c.db, c.args[0]) {
		return errNoKey
	}
	free := !has(c.db, c.args[1])
	if free {
		c.renameKey()
	}
	c.out.OneOrZero(free)
	return nil
}

// renameKey gives the first argument's value to the second, which is a new key
// even if it replaces one.
func (c *call) renameKey() {
	c.event = effect.Unnamed
	c.db.Delete(c.args[1])
	c.db.Move(c.args[0], c.db, c.args[1])
	c.notify("rename_from", c.args[0])
	c.notify("rename_to", c.args[1])
}

func move(c *call) error {
	to, err := ParseDB(c.store, c.args[1])
	if err != nil {
		return err
	}
	if to == c.db {
		return errSameKey
	}
	moved := false
	if !has(to, c.args[0]) {
		c.event = effect.Unnamed
		moved = c.db.Move(c.args[0], to, c.args[0])
	}
	if moved {
		c.notify("move_from", c.args[0])
		c.notifyIn(to, "move_to", c.args[0])
	}
	c.out.OneOrZero(moved)
	return nil
}

func has(db *store.DB, key []byte) bool {
	_, found := db.Peek(key)
	return found
}

func copyKey(c *call) error {
	to, replace, err := c.parseCopyOptions(c.args[2:])
	if err != nil {
		return err
	}
	if to == c.db && bytes.Equal(c.args[0], c.args[1]) {
		return errSameKey
	}
	c.reads = true
	found := has(c.db, c.args[0])
	c.countLookup(c.args[0], found)
	copied := found && (replace || !has(to, c.args[1]))
	if copied {
		c.event = effect.Unnamed
		to.Delete(c.args[1])
		c.event = "copy_to"
		c.db.Copy(c.args[0], to, c.args[1])
	}
	c.out.OneOrZero(copied)
	return nil
}

func (c *call) parseCopyOptions(args [][]byte) (to *store.DB, replace bool, err error) {
	to = c.db
	for i := 0; i < len(args) && err == nil; i++ {
		switch {
		case Is(args[i], "replace"):
			replace = true
		case Is(args[i], "db") && i+1 < len(args):
			i++
			to, err = ParseDB(c.store, args[i])
		default:
			err = ErrSyntax
		}
	}
	return to, replace, err
}

func keys(c *call) error {
	var found resp.Output // their number has to come first
	n := 0
	for key := range c.db.Keys() {
		if glob.Match(c.args[0], key) {
			found.Bulk(key)
			n++
		}
	}
	c.out.Array(n)
	found.MoveTo(c.out)
	return nil
}

func randomKey(c *call) error {
	c.out.BulkOrNull(c.db.RandomKey())
	return nil
}
