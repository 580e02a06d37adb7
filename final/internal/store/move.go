package store

// Move gives key's value, deadline and frequency to newKey in the database to, and
// reports whether key existed. It replaces what newKey held.
func (db *DB) Move(key []byte, to *DB, newKey []byte) bool {
	entry, found := db.Lookup(key)
	if !found {
		return false
	}
	if entry.Blob != nil {
		defer entry.Blob.Retain().Release() // it must outlive the deletion
	}
	entry = db.store.detach(entry)
	frequency := db.Frequency(key)
	db.Delete(key)
	to.Put(newKey, entry)
	to.SetFrequency(newKey, frequency)
	return true
}

// Copy is Move, but key stays. The two keys share a large string until either
// changes it, and each counts its whole size.
func (db *DB) Copy(key []byte, to *DB, newKey []byte) bool {
	entry, found := db.Lookup(key)
	if !found {
		return false
	}
	if entry.Object != nil {
		entry.Object = entry.Object.Copy()
	}
	to.Put(newKey, db.store.detach(entry))
	return true
}

// detach returns e without any bytes of its record, which may move. It is valid until
// the next call.
func (s *Store) detach(e Entry) Entry {
	if e.Blob == nil && e.Object == nil {
		s.detached = append(s.detached[:0], e.Bytes...)
		e.Bytes = s.detached
	}
	return e
}
