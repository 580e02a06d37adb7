package command

import (
	"bytes"

	"example.com/redigo/internal/store"
)

// sortPattern is the argument of BY or GET: "#", "prefix*suffix" or "prefix*suffix->field".
type sortPattern struct {
	self, hasStar         bool // with neither, it names nothing
	prefix, suffix, field []byte
	key                   []byte // room to spell each key in
}

func parseSortPattern(arg []byte) sortPattern {
	visible := beforeZero(arg)
	star := bytes.IndexByte(visible, '*')
	if star < 0 {
		return sortPattern{self: string(visible) == "#"}
	}
	p := sortPattern{hasStar: true, prefix: arg[:star], suffix: arg[star+1:]}
	if _, field, _ := bytes.Cut(visible[star+1:], []byte("->")); len(field) > 0 {
		p.suffix, p.field, _ = bytes.Cut(p.suffix, []byte("->"))
	}
	return p
}

// lookupPattern returns what p names for an element. A key of the wrong type counts
// as missing. The value is valid until the store is next called.
func (c *call) lookupPattern(p *sortPattern, element []byte) (value []byte, found bool) {
	if p.self {
		return element, true
	}
	if !p.hasStar {
		return nil, false
	}
	p.key = append(append(append(p.key[:0], p.prefix...), element...), p.suffix...)
	entry, found := c.lookup(p.key)
	switch {
	case found && p.field == nil && entry.Kind == store.KindString:
		return entry.Bytes, true
	case found && p.field != nil && entry.Kind == store.KindHash:
		return entry.Field(p.field)
	}
	return nil, false
}
