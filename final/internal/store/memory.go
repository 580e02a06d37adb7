package store

// emptySize is the size of a database that has never had a key.
var emptySize = newKeyspace().size()

// emptyFootprint is that of its table, which keeps some room once it has had one.
var emptyFootprint = newKeyspace().table.Footprint()

// Size returns the bytes that all keys and values take, with their indexes. Many
// writes ask for it, so it does not visit the databases that were never used.
func (s *Store) Size() int {
	size := (Databases - s.usedDBs) * emptySize
	for i := range s.usedDBs {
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
