package store

// Size returns the bytes that all keys and values take, with their indexes.
func (s *Store) Size() int {
	size := 0
	for i := range s.dbs {
		size += s.dbs[i].size()
	}
	return size
}

// SizeOf returns key's share of Size.
func (db *DB) SizeOf(key []byte) (int, bool) {
	r := db.find(key)
	switch {
	case !r.exists():
		return 0, false
	case r.tag()&boxed != 0:
		return db.table.SizeOf(r.ref) + db.boxes.at(r.payload()).size, true
	}
	return db.table.SizeOf(r.ref), true
}
