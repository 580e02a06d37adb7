package hashtable

// Scan returns about n keys, and the cursor for the next call. A scan starts
// with the cursor 0, and is over when 0 comes back.
func (t *Table[V]) Scan(cursor uint32, n int) (next uint32, keys []string) {
	// The cursor is a hash: all keys with smaller hashes are done. That stays
	// true when the table is resized.
	for len(keys) < n {
		b := t.bucketOf(cursor)
		for _, it := range t.buckets[b] {
			// After the table has shrunk, the cursor can be inside a bucket.
			if it.hash >= cursor {
				keys = append(keys, it.key)
			}
		}
		// This is the next bucket's first hash. After the last, it wraps to 0.
		cursor = (b + 1) << (32 - t.bits)
		if cursor == 0 {
			break
		}
	}
	return cursor, keys
}
