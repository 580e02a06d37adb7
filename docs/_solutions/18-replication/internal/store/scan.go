package store

import "iter"

// Scan returns about n keys, starting at cursor, and the cursor for the next
// call. A scan starts with the cursor 0, and is over when 0 comes back.
func (s *Store) Scan(cursor uint32, n int) (next uint32, keys []string) {
	next, found := s.entries.Scan(cursor, n)
	// Looking up an expired key deletes it, and that can resize the table. So
	// we check the keys only after the table has finished its walk.
	for _, key := range found {
		if _, ok := s.Peek(key); ok {
			keys = append(keys, key)
		}
	}
	return next, keys
}

// All yields every key with its entry, even a key that KeepExpired only hides. As in
// any scan, a key may come twice.
func (s *Store) All() iter.Seq2[string, Entry] {
	return func(yield func(string, Entry) bool) {
		var cursor uint32
		for {
			next, keys := s.entries.Scan(cursor, 100)
			for _, key := range keys {
				s.Peek(key) // on a primary, this deletes an expired key
				if entry, ok := s.entries.Get(key); ok && !yield(key, entry) {
					return
				}
			}
			if next == 0 {
				return
			}
			cursor = next
		}
	}
}
