package command

import (
	"strconv"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// maxBuiltArgs is the number of arguments from which a built command takes no more elements.
const maxBuiltArgs = 128

// Emitter takes one command. It keeps no reference to args.
type Emitter func(name string, args [][]byte)

// Recreate emits the commands that create a key which does not exist.
func Recreate(emit Emitter, key []byte, entry store.Entry) {
	r := recreation{emit: emit, key: key, args: [][]byte{key}}
	if entry.Kind == store.KindString {
		r.add("set", entry.Bytes)
	} else {
		r.addObject(entry.Open())
	}
	r.flush()
	if entry.Deadline != store.NoDeadline {
		emit("pexpireat", [][]byte{key, strconv.AppendInt(nil, entry.Deadline, 10)})
	}
}

// recreation collects one key's elements into commands.
type recreation struct {
	emit Emitter
	key  []byte
	name string
	args [][]byte // the key, and the elements so far
}

// add adds the arguments of one element. They must stay valid until flush.
func (r *recreation) add(name string, args ...[]byte) {
	r.name = name
	r.args = append(r.args, args...)
	if len(r.args) > maxBuiltArgs {
		r.flush()
	}
}

// flush emits the elements so far, if there are any.
func (r *recreation) flush() {
	if len(r.args) > 1 {
		r.emit(r.name, r.args)
	}
	r.args = r.args[:1]
}

func (r *recreation) addObject(object store.Object) {
	switch object := object.(type) {
	case store.Set:
		for member := range object.All() {
			r.add("sadd", member)
		}
	case store.ZSet:
		for e := range object.All() {
			r.add("zadd", resp.AppendFloat(nil, e.Score), e.Member)
		}
	case store.Hash:
		for field, value := range object.All() {
			r.add("hset", field, value)
		}
	case store.List:
		for _, element := range object.From(0) {
			r.add("rpush", element)
		}
	case store.Stream:
		r.stream(object.Stream)
	case store.Bloom:
		r.add(restoreSketch, []byte(object.Kind().String()), object.AppendBinary(nil))
	case store.CountMin:
		r.add(restoreSketch, []byte(object.Kind().String()), object.AppendBinary(nil))
	default:
		panic("command: no case for the kind " + object.Kind().String())
	}
}

// command emits a command whose arguments are text.
func (r *recreation) command(name string, words ...string) {
	var args [][]byte
	for _, word := range words {
		args = append(args, []byte(word))
	}
	r.emit(name, args)
}

// stream emits a stream. No command sets the time at which a consumer was last seen.
func (r *recreation) stream(s *stream.Stream) {
	groups := s.Groups()
	if len(groups) == 0 && s.Len() == 0 { // nothing else would create the key
		r.command("xadd", string(r.key), "maxlen", "0", "0-1", "", "")
	}
	for _, g := range groups {
		r.group(g)
		r.claimDeleted(s, g)
	}
	for e := range s.Range(stream.ID{}, stream.MaxID) {
		r.name, r.args = "xadd", append(r.args, e.ID.Append(nil))
		for name, value := range e.Fields {
			r.args = append(r.args, name, value)
		}
		r.flush()
	}
	var claims claimBuilder
	for _, g := range groups {
		for id, delivery := range g.Pending(stream.ID{}, stream.MaxID) {
			if s.Has(id) {
				claims.Add(r.emit, r.key, g.Name, id, delivery)
			}
		}
		claims.Flush(r.emit)
	}
	r.history(s.History)
}

func (r *recreation) group(g *stream.Group) {
	read := strconv.FormatInt(g.Position.EntriesRead, 10)
	r.command("xgroup", "create", string(r.key), g.Name, idText(g.Position.LastID), "mkstream", "entriesread", read)
	for _, consumer := range g.Consumers() {
		r.command("xgroup", "createconsumer", string(r.key), g.Name, consumer.Name)
	}
}

// claimDeleted emits the pending entries that were deleted, whose IDs XCLAIM would
// ignore. Each gets a stand-in for as long as it takes to claim it. The stream must
// still be empty, so that its last ID can be set back.
func (r *recreation) claimDeleted(s *stream.Stream, g *stream.Group) {
	var claims claimBuilder
	hasStandIn := false
	for id, delivery := range g.Pending(stream.ID{}, stream.MaxID) {
		if !s.Has(id) {
			hasStandIn = true
			r.command("xadd", string(r.key), "maxlen", "1", idText(id), "", "")
			claims.Add(r.emit, r.key, g.Name, id, delivery)
			claims.Flush(r.emit)
		}
	}
	if hasStandIn {
		r.command("xtrim", string(r.key), "maxlen", "0")
		r.command("xsetid", string(r.key), "0-0")
	}
}

// history emits XSETID. That refuses a deleted ID beyond the last ID, but lets the
// last ID be set back afterwards.
func (r *recreation) history(h stream.History) {
	last := h.LastID
	if last.Less(h.MaxDeletedID) {
		last = h.MaxDeletedID
	}
	added := strconv.FormatInt(h.EntriesAdded, 10)
	r.command("xsetid", string(r.key), idText(last), "entriesadded", added, "maxdeletedid", idText(h.MaxDeletedID))
	if last != h.LastID {
		r.command("xsetid", string(r.key), idText(h.LastID))
	}
}

func idText(id stream.ID) string {
	return string(id.Append(nil))
}
