package command

import (
	"bytes"

	"example.com/redigo/internal/glob"
	"example.com/redigo/internal/store"
)

var scanSpecs = []Spec{
	{"scan", -2, ReadOnly, NoKeys, scanKeys, "cursor [MATCH pattern] [COUNT count] [TYPE type]", "Return some keys, and a cursor for the next."},
}

// defaultScanCount is the COUNT of a scan that gives none.
const defaultScanCount = 10

// scan is one call of SCAN or a sibling: its options, and what it has found.
type scan struct {
	cursor            uint64
	count             int
	pattern, typeName []byte // nil if not given
	found             [][]byte
}

func (c *call) newScan() *scan {
	c.scan = scan{found: c.scan.found}
	return &c.scan
}

// parseCursor reads a cursor. As in Redis, an empty one means 0.
func parseCursor(arg []byte) (uint64, error) {
	cursor, ok := parseUnsigned(arg)
	if !ok && len(arg) > 0 {
		return 0, Error("ERR invalid cursor")
	}
	return cursor, nil
}

func (s *scan) parseOptions(args [][]byte, allowType bool) (err error) {
	s.count = defaultScanCount
	for ; len(args) > 0 && err == nil; args = args[2:] {
		switch {
		case len(args) < 2:
			return ErrSyntax
		case Is(args[0], "match"):
			s.pattern = args[1]
		case Is(args[0], "type") && allowType:
			s.typeName = args[1]
		case Is(args[0], "count"):
			var n int64
			n, err = parseNotBelow(args[1], 1, ErrSyntax)
			s.count = int(n)
		default:
			err = ErrSyntax
		}
	}
	return err
}

// offer adds a name and its values to the result, if the name matches the pattern.
func (s *scan) offer(name []byte, values ...[]byte) {
	if s.pattern == nil || glob.Match(s.pattern, name) {
		s.found = append(s.found, name)
		s.found = append(s.found, values...)
	}
}

func (s *scan) reply(c *call) {
	c.out.Array(2)
	c.out.Bulk(c.formatInt(int64(s.cursor)))
	c.out.Bulks(s.found)
	s.found = recycle(s.found)
}

func scanKeys(c *call) (err error) {
	s := c.newScan()
	s.cursor, err = parseCursor(c.args[0])
	if err != nil {
		return err
	}
	if err := s.parseOptions(c.args[1:], true); err != nil {
		return err
	}
	s.cursor = c.db.Scan(s.cursor, s.count, func(key []byte, kind store.Kind) {
		if s.typeName == nil || bytes.EqualFold(s.typeName, []byte(kind.String())) {
			s.offer(key)
		}
	})
	s.reply(c)
	return nil
}

// scanOf makes the handler that scans a collection. step advances the scan.
func scanOf[T store.Object](step func(T, *scan)) func(*call) error {
	return func(c *call) error {
		cursor, err := parseCursor(c.args[1])
		if err != nil {
			return err
		}
		object, found, err := lookupObject[T](c, c.args[0])
		if err != nil {
			return err
		}
		s := c.newScan()
		if found { // for a missing key, Redis does not check the options
			if err := s.parseOptions(c.args[2:], false); err != nil {
				return err
			}
			s.cursor = cursor
			step(object, s)
		}
		s.reply(c)
		return nil
	}
}
