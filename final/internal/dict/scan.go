package dict

// A packed Dict is scanned in the order of its tags, and a table in that of its hashes.
// A Dict may change from one to the other in mid-scan, so a cursor has both:
//
//	the tags below this one are done (8 bits) | the table's cursor (32)

const (
	tagShift = 32
	allTags  = 256
	// maxScannedWhole is the most short entries that Scan visits in one call, as Redis does.
	maxScannedWhole = 128
)

// Scan is hashtable.Table.Scan. A small Dict is visited whole, in one call.
func (d *Dict) Scan(cursor uint64, n int, visit func(key, value []byte)) uint64 {
	done := cursor >> tagShift
	switch {
	case d.table == nil:
		return d.small.scan(int(min(done, allTags)), n, visit) << tagShift
	case done == 0:
		return uint64(d.table.Scan(uint32(cursor), n, visit))
	case done >= allTags:
		return 0
	}
	next := d.table.Scan(uint32(cursor), n, func(key, value []byte) {
		if uint64(tagOf(key)) >= done {
			visit(key, value)
		}
	})
	if next == 0 {
		return 0
	}
	return done<<tagShift | uint64(next)
}

// scan visits about n entries with the tags that start at from. It returns the tag
// at which to go on, or 0 at the end.
func (p *packed) scan(from, n int, visit func(key, value []byte)) uint64 {
	whole := n >= p.count || (!p.long && p.count <= maxScannedWhole)
	if !p.indexed || (whole && from == 0) {
		for key, value := range p.all() {
			if from == 0 || int(tagOf(key)) >= from {
				visit(key, value)
			}
		}
		return 0
	}
	width := min(min(n, p.count)*allTags/p.count+1, allTags-from)
	for i, tag := range p.tags() {
		if uint(int(tag)-from) < uint(width) {
			key, value, _ := p.entry(p.seek(i))
			visit(key, value)
		}
	}
	return uint64(from+width) % allTags
}
