package command

import (
	"fmt"
	"slices"
	"strings"

	"myredis/internal/bloom"
	"myredis/internal/countmin"
	"myredis/internal/resp"
	"myredis/internal/store"
	"myredis/internal/stream"
)

// bgRewriteAOF handles BGREWRITEAOF. Despite the name, it does all of the work
// before it replies.
func bgRewriteAOF(c *call) error {
	if c.engine.log == nil {
		return replyError("ERR there is no log to rewrite: start the server with --appendonly yes")
	}
	if err := c.engine.log.Rewrite(c.engine.dump); err != nil {
		return replyError("ERR the rewrite failed: " + err.Error())
	}
	c.out.Simple("Background append only file rewriting started")
	return nil
}

// dump yields the commands that rebuild every key.
func (e *Engine) dump(yield func(args []string) bool) {
	for key, entry := range e.db.All() {
		for _, args := range rebuildAll(key, entry.Value) {
			if !yield(args) {
				return
			}
		}
		if entry.Deadline != store.NoDeadline && !yield(expireAt(key, entry.Deadline)) {
			return
		}
	}
}

// rebuildAll returns the commands that create key with the given value. Only a
// stream needs more than one.
func rebuildAll(key string, value store.Value) [][]string {
	log, ok := value.(store.Stream)
	if !ok {
		return [][]string{rebuild(key, value)}
	}
	var commands [][]string
	for _, entry := range log.After(stream.ID{}, log.Len()) {
		commands = append(commands, addCommand(key, entry))
	}
	for name, group := range log.Groups {
		commands = append(commands, []string{"XGROUP", "CREATE", key, name, group.LastDelivered.String(), "MKSTREAM"})
		for id, delivery := range group.Pending {
			commands = append(commands, claimCommand(key, name, delivery.Consumer, id))
		}
	}
	return commands
}

// rebuild returns the command that creates key with the given value.
func rebuild(key string, value store.Value) []string {
	switch v := value.(type) {
	case store.String:
		return []string{"SET", key, string(v)}
	case store.Set:
		return append([]string{"SADD", key}, v.Members()...)
	case store.List:
		return append([]string{"RPUSH", key}, v.Elements()...)
	case store.ZSet:
		args := []string{"ZADD", key}
		for _, element := range v.Range(0, v.Len()) {
			args = append(args, resp.FormatFloat(element.Score), element.Member)
		}
		return args
	case store.Bloom:
		return loadCommand("BF.LOAD", key, v.Encode())
	case store.CountMin:
		return loadCommand("CMS.LOAD", key, v.Encode())
	}
	// A new type needs a case above. To go on would lose the key.
	panic(fmt.Sprintf("cannot rewrite a value of type %s", value.Type()))
}

// loadChunk is the most bytes in one argument of a load command. A whole
// encoding can be longer than the longest argument that the parser accepts.
const loadChunk = 1 << 20

// loadCommand returns the request "name key chunk...", whose chunks add up to data.
func loadCommand(name, key string, data []byte) []string {
	args := []string{name, key}
	for chunk := range slices.Chunk(data, loadChunk) {
		args = append(args, string(chunk))
	}
	return args
}

// bfLoad handles BF.LOAD key chunk [chunk ...]. It replaces whatever key holds.
func bfLoad(c *call) error {
	f, err := bloom.Decode([]byte(strings.Join(c.args[1:], "")))
	if err != nil {
		return replyError("ERR " + err.Error())
	}
	c.db.Put(c.args[0], store.Entry{Value: store.Bloom{Filter: f}})
	c.out.Simple("OK")
	return nil
}

// cmsLoad handles CMS.LOAD key chunk [chunk ...]. It replaces whatever key holds.
func cmsLoad(c *call) error {
	s, err := countmin.Decode([]byte(strings.Join(c.args[1:], "")))
	if err != nil {
		return replyError("ERR " + err.Error())
	}
	c.db.Put(c.args[0], store.Entry{Value: store.CountMin{Sketch: s}})
	c.out.Simple("OK")
	return nil
}
