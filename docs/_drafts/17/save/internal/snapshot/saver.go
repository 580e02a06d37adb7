package snapshot

import (
	"myredis/internal/rdb"
	"myredis/internal/store"
)

// Saver writes snapshots to the disk.
type Saver struct {
	DB      *store.Store
	Rebuild Rebuild
	Dir     string
}

// Save writes a snapshot. Clients wait meanwhile.
func (s *Saver) Save() error {
	return rdb.WriteFile(s.Dir, Encode(s.DB, s.Rebuild))
}
