package command

import (
	"example.com/redigo/internal/bitmap"
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var bitmapSpecs = []Spec{
	{"getbit", 3, ReadOnly | Fast, OneKey, getBit, "key offset", "Return one bit of a string."},
	{"setbit", 4, Write | DenyOOM, OneKey, setBit, "key offset value", "Change one bit of a string, and return the old one."},
	{"bitcount", -2, ReadOnly, OneKey, bitCount, "key [start end [BYTE|BIT]]", "Count the bits of a string that are 1."},
	{"bitpos", -3, ReadOnly, OneKey, bitPos, "key bit [start [end [BYTE|BIT]]]", "Find the first 0 or 1 in a string."},
	{"bitop", -4, Write | DenyOOM, KeyPositions{First: 2, Last: -1, Step: 1}, bitOp, "(AND|OR|XOR|NOT) destination key...", "Combine strings bit by bit, and store the result."},
	{"bitfield", -2, Write | DenyOOM, OneKey, bitField, "key [GET encoding offset|SET encoding offset value|INCRBY encoding offset increment|OVERFLOW (WRAP|SAT|FAIL)]...", "Read and change integers of any width in a string."},
	{"bitfield_ro", -2, ReadOnly | Fast, OneKey, bitField, "key [GET encoding offset]...", "Read integers of any width in a string."},
}

// maxBits is the number of bits in the longest string.
const maxBits = 8 * int64(resp.MaxBulk)

const errBitOffset = Error("ERR bit offset is not an integer or out of range")

// parseBitOffset reads an offset that counts in steps of so many bits. As in Redis,
// the product may wrap around before it is checked.
func parseBitOffset(arg []byte, step int) (int64, error) {
	n, ok := resp.ParseInt(arg)
	offset := n * int64(step)
	if !ok || offset < 0 || offset >= maxBits {
		return 0, errBitOffset
	}
	return offset, nil
}

func getBit(c *call) error {
	offset, err := parseBitOffset(c.args[1], 1)
	if err != nil {
		return err
	}
	entry, _, err := c.lookupString(c.args[0])
	if err == nil {
		c.out.Int(int64(bitmap.Get(entry.Bytes, offset)))
	}
	return err
}

func setBit(c *call) error {
	offset, err := parseBitOffset(c.args[1], 1)
	if err != nil {
		return err
	}
	n, ok := resp.ParseInt(c.args[2])
	if !ok || (n != 0 && n != 1) {
		return Error("ERR bit is not an integer or out of range")
	}
	if _, _, err := c.lookupString(c.args[0]); err != nil {
		return err
	}
	end := bitmap.BytesFor(offset + 1)
	c.db.Edit(c.args[0], end, []blob.Span{{From: end - 1, To: end}}, func(s []byte) bool {
		old := bitmap.Get(s, offset)
		bitmap.Set(s, offset, byte(n))
		c.out.Int(int64(old))
		return old != byte(n)
	})
	return nil
}

// bitRange is part of a string, from start to end inclusive. A negative position
// counts from the end.
type bitRange struct {
	start, end int64
	inBits     bool // and not in bytes
}

var wholeString = bitRange{start: 0, end: -1}

// within returns the offsets of the range's first bit in s, and of the bit after
// its last. They are equal if it is empty.
func (r bitRange) within(s []byte) (from, to int64) {
	n, unit := int64(len(s)), int64(8)
	if r.inBits {
		n, unit = 8*n, 1
	}
	if r.start < 0 {
		r.start = max(r.start+n, 0)
	}
	if r.end < 0 {
		r.end = max(r.end+n, 0)
	}
	r.end = min(r.end, n-1)
	if r.start > r.end {
		return 0, 0
	}
	return r.start * unit, (r.end + 1) * unit
}

// bitCount, like bitPos, does not look at its range if the key is missing.
func bitCount(c *call) error {
	entry, found, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	r := wholeString
	if found {
		r, err = parseCountRange(c.args[1:])
	}
	if err == nil {
		from, to := r.within(entry.Bytes)
		c.out.Int(bitmap.Count(entry.Bytes, from, to))
	}
	return err
}

// parseCountRange reads [start end [BYTE|BIT]].
func parseCountRange(args [][]byte) (r bitRange, err error) {
	if len(args) == 0 {
		return wholeString, nil
	}
	if len(args) != 2 && len(args) != 3 {
		return r, ErrSyntax
	}
	r.start, r.end, err = parseInts(args[0], args[1])
	if err != nil {
		return r, err
	}
	if r.end < r.start && r.start < 0 { // empty, even if both lie before the string
		return bitRange{start: 1, end: 0}, nil
	}
	if len(args) == 3 {
		r.inBits, err = parseChoice(args[2], "byte", "bit")
	}
	return r, err
}

func bitPos(c *call) error {
	bit, err := ParseInt(c.args[1])
	if err != nil {
		return err
	}
	if bit != 0 && bit != 1 {
		return Error("ERR The bit argument must be 1 or 0.")
	}
	entry, found, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	if !found { // it is all zeros: a 0 is at 0, and a 1 is nowhere
		c.out.Int(-bit)
		return nil
	}
	r, err := parseSearchRange(c.args[2:])
	if err != nil {
		return err
	}
	from, to := r.within(entry.Bytes)
	position := bitmap.Find(entry.Bytes, byte(bit), from, to)
	hasEnd := len(c.args) > 3
	if position < 0 && bit == 0 && !hasEnd && from < to { // zeros follow the string
		position = to
	}
	c.out.Int(position)
	return nil
}

// parseSearchRange reads [start [end [BYTE|BIT]]], and finds errors in Redis's order.
func parseSearchRange(args [][]byte) (r bitRange, err error) {
	r = wholeString
	if len(args) > 3 {
		return r, ErrSyntax
	}
	if len(args) > 0 {
		r.start, err = ParseInt(args[0])
	}
	if len(args) > 2 && err == nil {
		r.inBits, err = parseChoice(args[2], "byte", "bit")
	}
	if len(args) > 1 && err == nil {
		r.end, err = ParseInt(args[1])
	}
	return r, err
}

func bitOp(c *call) error {
	destination, sources := c.args[1], c.args[2:]
	combine, err := c.parseBitOperation(c.args[0], len(sources))
	if err != nil {
		return err
	}
	c.reads = true
	length, err := longestString(c, sources)
	c.reads = false
	if err != nil {
		return err
	}
	c.out.Count(length)
	if length == 0 {
		c.db.Delete(destination)
		return nil
	}
	result := store.Entry{Deadline: store.NoDeadline}
	if length < blob.MinSize {
		result.Bytes = c.room()[:length]
	} else { // the store will share it, and copy nothing
		result.Blob = blob.New(length)
		defer result.Blob.Release()
		result.Bytes = result.Blob.Bytes()
	}
	first, _ := c.db.Peek(sources[0])
	if first.Blob == nil { // it must outlast the next lookup
		first.Bytes = append(result.Bytes[:0], first.Bytes...)
	}
	combine(result.Bytes, first.Bytes, len(sources)-1, func(i int) []byte {
		source, _ := c.db.Peek(sources[1+i])
		return source.Bytes
	})
	c.event = "set"
	c.db.Put(destination, result)
	return nil
}

// parseBitOperation returns the formula that BITOP names.
func (c *call) parseBitOperation(name []byte, sources int) (bitmap.Formula, error) {
	switch {
	case Is(name, "and"):
		return bitmap.Fold(bitmap.And), nil
	case Is(name, "or"):
		return bitmap.Fold(bitmap.Or), nil
	case Is(name, "xor"):
		return bitmap.Fold(bitmap.Xor), nil
	case !Is(name, "not"):
		return c.parseLaterBitOperation(name)
	case sources > 1:
		return nil, Error("ERR BITOP NOT must be called with a single source key.")
	}
	return bitmap.Not, nil
}

// longestString returns the greatest length among the strings at keys.
func longestString(c *call, keys [][]byte) (int, error) {
	length := 0
	for _, key := range keys {
		entry, _, err := c.lookupString(key)
		if err != nil {
			return 0, err
		}
		length = max(length, len(entry.Bytes))
	}
	return length, nil
}
