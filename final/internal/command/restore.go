package command

import (
	"bytes"

	"example.com/redigo/internal/bloom"
	"example.com/redigo/internal/countmin"
	"example.com/redigo/internal/store"
)

const restoreSketch = "redigo.restore"

// Restore stores a sketch, given a key, the name of a kind and the value's bytes. Logs
// of version 1 have it, and Recreate emits it. It is in no family, so no client can send it.
var Restore = Spec{Name: restoreSketch, Arity: 4, Flags: Write, handler: restore}

func restore(c *call) error {
	var object store.Object
	var err error
	kind, data := c.args[1], c.args[2]
	switch {
	case bytes.Equal(kind, []byte(store.KindBloom.String())):
		var filter *bloom.Filter
		filter, err = bloom.Decode(data)
		object = store.Bloom{Filter: filter}
	case bytes.Equal(kind, []byte(store.KindCountMin.String())):
		var sketch *countmin.Sketch
		sketch, err = countmin.Decode(data)
		object = store.CountMin{Sketch: sketch}
	default:
		err = ErrQuoting("there is no sketch of the type '%s'", kind)
	}
	if err == nil {
		c.replace(c.args[0], object)
	}
	return err
}
