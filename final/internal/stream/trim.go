package stream

// Trim says which of the oldest entries to remove: those beyond MaxLen, and those
// before MinID.
type Trim struct {
	MaxLen int
	MinID  ID
	// Approximate removes only whole blocks, and so may leave some of those entries.
	Approximate bool
	// Limit stops the trimming at the block that would take it past so many
	// entries. 0 means no limit.
	Limit int
}

// Trim removes entries from the start, and returns how many.
func (s *Stream) Trim(t Trim) (removed int) {
	for s.len > 0 {
		it := s.blocks.first()
		live := int(it.value.live)
		if t.Limit > 0 && removed+live > t.Limit {
			break
		}
		if s.len-live < t.MaxLen && !it.value.last.Less(t.MinID) {
			if !t.Approximate {
				removed += s.trimWithin(it, t)
			}
			break
		}
		s.remove(it, 0, len(it.value.data), live)
		removed += live
	}
	return removed
}

// trimWithin trims the first block entry by entry.
func (s *Stream) trimWithin(it *item[block], t Trim) (removed int) {
	data := it.value.data
	for len(data) > 0 {
		id, rest := cutID(it.id, data)
		if s.len-removed <= t.MaxLen && !id.Less(t.MinID) {
			break
		}
		data = rest
		removed++
	}
	if removed > 0 {
		s.remove(it, 0, len(it.value.data)-len(data), removed)
	}
	return removed
}

// TrimIf is an exact Trim that passes over the entries for which mayRemove returns
// false. It returns the IDs of the others. Like Redis, it goes no further than the
// first block that Trim would not remove whole, even if the stream is still too long.
func (s *Stream) TrimIf(t Trim, mayRemove func(ID) bool) (removed []ID) {
	history := s.History
	var entries []Entry
	for low, more := (ID{}), true; more; {
		entries = s.AppendBlock(entries[:0], low)
		if len(entries) == 0 {
			break
		}
		last := entries[len(entries)-1].ID
		whole := s.len-len(entries) >= t.MaxLen || last.Less(t.MinID)
		for _, e := range entries {
			if (s.len > t.MaxLen || e.ID.Less(t.MinID)) && mayRemove(e.ID) {
				s.Delete(e.ID)
				removed = append(removed, e.ID)
			}
		}
		low, more = last.Next()
		more = more && whole
	}
	s.History = history // trimming does not count as deleting
	return removed
}
