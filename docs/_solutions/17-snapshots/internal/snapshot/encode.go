// Package snapshot turns a whole store into an RDB file, and back.
package snapshot

import (
	"math"

	"myredis/internal/rdb"
	"myredis/internal/store"
)

// Rebuild returns the commands that create key with the given value.
type Rebuild func(key string, value store.Value) [][]string

// Encode returns a snapshot of every key. Clients wait meanwhile.
func Encode(db *store.Store, rebuild Rebuild) []byte {
	file := rdb.NewEncoder()
	for key, entry := range db.All() {
		encodeKey(file, key, entry, rebuild)
	}
	return file.Finish()
}

// encodeKey appends a key's record: its deadline if it has one, its type, its
// name and its value.
func encodeKey(file *rdb.Encoder, key string, entry store.Entry, rebuild Rebuild) {
	if entry.Deadline != store.NoDeadline {
		file.Byte(rdb.OpDeadline)
		file.Uint64(uint64(entry.Deadline))
	}
	start := func(valueType byte) {
		file.Byte(valueType)
		file.Text(key)
	}
	switch v := entry.Value.(type) {
	case store.String:
		start(rdb.TypeString)
		file.Text(string(v))
	case store.List:
		start(rdb.TypeList)
		file.Texts(v.Elements())
	case store.Set:
		start(rdb.TypeSet)
		file.Texts(v.Members())
	case store.ZSet:
		start(rdb.TypeZSet)
		file.Length(v.Len())
		for _, element := range v.Range(0, v.Len()) {
			file.Text(element.Member)
			file.Uint64(math.Float64bits(element.Score))
		}
	default:
		start(rdb.TypeCommands)
		commands := rebuild(key, v)
		file.Length(len(commands))
		for _, args := range commands {
			file.Texts(args)
		}
	}
}
