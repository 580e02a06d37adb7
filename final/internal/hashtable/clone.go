package hashtable

import "slices"

// Clone returns a copy that shares nothing with t. A table has no pointers to its
// records, so its pages and slots are copied as they are, and no key is hashed.
func (t *Table) Clone() *Table {
	return &Table{seed: t.seed, index: t.index.clone(), arena: t.arena.clone()}
}

func (x index) clone() index {
	x.directory = slices.Clone(x.directory)
	var original, clone *segment
	for i, seg := range x.directory {
		if seg != original { // a shallow segment stands several times in a row
			original, clone = seg, new(*seg)
			clone.slots = slices.Clone(seg.slots)
		}
		x.directory[i] = clone
	}
	return x
}

func (a arena) clone() arena {
	a.pages, a.unused = slices.Clone(a.pages), slices.Clone(a.unused)
	for i := range a.pages {
		a.pages[i].data = slices.Clone(a.pages[i].data)
	}
	for group := range a.pools {
		pools := slices.Clone(a.pools[group])
		for i := range pools {
			pools[i].pages = slices.Clone(pools[i].pages)
		}
		a.pools[group] = pools
	}
	return a
}
