package hashtable

// Scanning.
//
// A scan must visit every key that is there from its start to its end, though
// the table grows, shrinks and moves records between any two calls. Positions
// are useless as a cursor, then. But a key's hash never changes, so the cursor
// is a hash: "everything below this has been visited". The index is nearly
// sorted by hash, which makes the next range easy to find in a table of any
// size, and no key is ever visited twice.

// Scan visits the records whose hashes come next, about n of them, and returns
// the cursor at which to go on. A scan starts at 0, and is over when it returns
// 0. The work is proportional to n, and visit must not change the table.
func (t *Table) Scan(cursor uint32, n int, visit func(key, value []byte)) uint32 {
	n = int(min(int64(n), 1<<32))
	for effort := 10 * n; n > 0 && effort > 0; {
		seg := t.index.segment(cursor)
		homes := min(n, len(seg.slots)-seg.home(cursor))
		cursor = seg.scan(cursor, homes, func(ref Ref) {
			visit(t.Record(ref))
			n--
		})
		effort -= homes
		if cursor == 0 {
			break
		}
	}
	return cursor
}

// Scanned reports whether a scan that is to go on at cursor has passed key's place.
func (t *Table) Scanned(cursor uint32, key []byte) bool {
	return t.hash(key) < cursor
}

// scan visits the slots from hash from on that are at home in the next so many
// positions, and returns the first hash beyond them.
func (g *segment) scan(from uint32, homes int, visit func(Ref)) uint32 {
	width, size := uint64(1)<<(32-g.depth), uint64(len(g.slots))
	end := uint64(from)&^(width-1) + (uint64(g.home(from)+homes)*width+size-1)/size // undoes home, rounding up
	i := g.home(from)
	for step := 0; step < len(g.slots) && (step < homes || g.slots[i] != empty); step++ {
		if s := g.slots[i]; s != empty && s.hash() >= from && uint64(s.hash()) < end {
			visit(s.ref())
		}
		i = g.next(i)
	}
	return uint32(end) // past the last hash, this wraps to 0
}
