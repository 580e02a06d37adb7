package hashtable

// Prefetching.
//
// In a large table, a lookup spends most of its time waiting for memory: first
// for the slot, then for the record that the slot names. A processor can wait
// for dozens of addresses at once, but only if the loads stand close together and
// none depends on another. So for a batch of keys we work out where all the slots
// are, and then load them in a loop that does nothing else. The same is done for
// the records. The lookups that follow find everything in the cache.
//
// Those lookups mostly come in the order of the batch. So the table remembers
// the records that it has loaded, and Find tries the next of them first. If that
// has the right key, Find needs neither a hash nor the index.

const (
	// PrefetchBatch is how many keys are loaded together.
	PrefetchBatch = 64
	// prefetchAtMost is a number of keys whose slots and records stay in the cache until they are used.
	prefetchAtMost = 2048
	// prefetchFrom is the number of records below which a table stays in the cache anyway.
	prefetchFrom = 2048
)

// prefetched is what the latest Prefetch has loaded.
type prefetched struct {
	refs []Ref // in the order of the batch
	next int   // the refs before this one have been found already
	// sum is made of the bytes that were loaded. Unless they are used for
	// something, the compiler drops the loads.
	sum uint64
}

// forget must be called when a record is freed. Its old place still holds its
// key, so Find would take that for a live record.
func (p *prefetched) forget() {
	p.refs = p.refs[:0]
	p.next = 0
}

// GainsFromPrefetch reports whether the table is too large to stay in the cache.
func (t *Table) GainsFromPrefetch() bool {
	return t.Len() >= prefetchFrom
}

// Prefetch brings the slots and records of the first key, and of every step-th after it, into
// the processor's cache. It changes nothing but the speed of what comes next.
func (t *Table) Prefetch(keys [][]byte, step int) {
	t.prefetched.forget()
	if !t.GainsFromPrefetch() || len(keys) <= step {
		return
	}
	keys = keys[:min(len(keys), prefetchAtMost*step)]
	var hashes [PrefetchBatch]uint32
	for i := 0; i < len(keys); {
		n := 0
		for ; n < len(hashes) && i < len(keys); n, i = n+1, i+step {
			hashes[n] = t.hash(keys[i])
		}
		t.loadSlots(hashes[:n])
		t.loadRecords(hashes[:n])
	}
}

// loadSlots loads the slot at which the search for each hash starts, and one a little
// further on, since a search often runs into the next cache line.
func (t *Table) loadSlots(hashes []uint32) {
	const further = 4
	var starts [2 * PrefetchBatch]*slot
	for i, hash := range hashes {
		seg := t.index.segment(hash)
		home := seg.home(hash)
		starts[2*i], starts[2*i+1] = &seg.slots[home], &seg.slots[min(home+further, len(seg.slots)-1)]
	}
	var sum uint64
	for _, s := range starts[:2*len(hashes)] {
		sum += uint64(*s)
	}
	t.prefetched.sum = sum
}

// loadRecords loads both ends of each hash's record, since a record often lies
// in two cache lines.
func (t *Table) loadRecords(hashes []uint32) {
	var ends [2 * PrefetchBatch]*byte
	refs, n := t.prefetched.refs, 0
	for _, hash := range hashes {
		if ref := t.index.segment(hash).guess(hash); ref != None {
			refs = append(refs, ref)
		}
	}
	for _, ref := range refs[len(t.prefetched.refs):] {
		c := t.arena.cell(ref)
		ends[n], ends[n+1] = &c[0], &c[len(c)-1]
		n += 2
	}
	t.prefetched.refs = refs
	var sum uint64
	for _, end := range ends[:n] {
		sum += uint64(*end)
	}
	t.prefetched.sum += sum
}

// guess returns the first record that has this hash, without checking its key.
func (g *segment) guess(hash uint32) Ref {
	i := g.home(hash)
	for g.slots[i] != empty && g.slots[i].hash() != hash {
		i = g.next(i)
	}
	return g.slots[i].ref()
}
