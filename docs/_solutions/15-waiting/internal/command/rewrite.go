package command

import (
	"fmt"
	"slices"
	"strings"

	"myredis/internal/bloom"
	"myredis/internal/countmin"
	"myredis/internal/resp"
	"myredis/internal/store"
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
		if !yield(rebuild(key, entry.Value)) {
			return
		}
		if entry.Deadline != store.NoDeadline && !yield(expireAt(key, entry.Deadline)) {
			return
		}
	}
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
