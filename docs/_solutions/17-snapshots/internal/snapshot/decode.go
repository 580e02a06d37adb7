package snapshot

import (
	"errors"
	"fmt"
	"math"

	"myredis/internal/deque"
	"myredis/internal/rdb"
	"myredis/internal/set"
	"myredis/internal/store"
	"myredis/internal/zset"
)

// Decode stores every key of a snapshot in db. run must run a command on db.
func Decode(data []byte, db *store.Store, run func(args []string) error) error {
	file, err := rdb.NewDecoder(data)
	if err != nil {
		return err
	}
	for kind := file.Byte(); kind != rdb.OpEnd && file.Err == nil; kind = file.Byte() {
		decodeKey(file, kind, db, run)
	}
	return file.Err
}

// decodeKey reads the rest of the record that starts with kind, and stores its key.
func decodeKey(file *rdb.Decoder, kind byte, db *store.Store, run func(args []string) error) {
	deadline := int64(store.NoDeadline)
	if kind == rdb.OpDeadline {
		deadline = int64(file.Uint64())
		kind = file.Byte()
	}
	key := file.Text()
	var value store.Value
	if kind == rdb.TypeCommands {
		runCommands(file, run)
		rebuilt, _ := db.Peek(key)
		value = rebuilt.Value
	} else {
		value = decodeValue(file, kind)
	}
	if value == nil {
		file.Fail(fmt.Errorf("it has a record of type %d, which this server cannot read", kind))
		return
	}
	db.Put(key, store.Entry{Value: value, Deadline: deadline})
}

// decodeValue reads a value of one of Redis's types. It returns nil for any other.
func decodeValue(file *rdb.Decoder, kind byte) store.Value {
	switch kind {
	case rdb.TypeString:
		return store.String(file.Text())
	case rdb.TypeList:
		list := &deque.Deque{}
		for _, element := range file.Texts() {
			list.PushBack(element)
		}
		return store.List{Deque: list}
	case rdb.TypeSet:
		members := set.New()
		for _, member := range file.Texts() {
			members.Add(member)
		}
		return store.Set{Set: members}
	case rdb.TypeZSet:
		members := zset.New()
		for range file.Length() {
			member := file.Text()
			members.Put(member, math.Float64frombits(file.Uint64()))
		}
		return store.ZSet{Set: members}
	}
	return nil
}

// runCommands reads a value of TypeCommands, and runs each.
func runCommands(file *rdb.Decoder, run func(args []string) error) {
	for range file.Length() {
		args := file.Texts()
		if len(args) == 0 {
			file.Fail(errors.New("it has an empty command"))
			return
		}
		if err := run(args); err != nil {
			file.Fail(err)
		}
	}
}
