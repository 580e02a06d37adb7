package compact

// Intset returns a cursor over an intset, which is a set of integers of one width:
//
//	width in bytes (4 bytes) | count (4) | integers
func Intset(b []byte) Cursor {
	c := Cursor{rest: b, element: intsetElement, width: 2, damage: ErrIntset}
	width, count := c.unsigned(4), c.unsigned(4)
	c.require(width == 2 || width == 4 || width == 8)
	c.require(width*count == uint64(len(c.rest)))
	if !c.failed {
		c.width, c.claimed = int(width), int(count)
	}
	return c
}

func intsetElement(c *Cursor) Element {
	return c.integer(c.width)
}

// Ints returns all the integers of an intset that has yet to be read, and their width.
// That is 0 for any other cursor.
func (c *Cursor) Ints() (array []byte, width int) {
	if c.read > 0 {
		return nil, 0
	}
	return c.rest, c.width
}
