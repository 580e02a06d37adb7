package snapshot

import (
	"errors"
	"fmt"
	"log"
	"sync"

	"myredis/internal/rdb"
	"myredis/internal/store"
)

// keysPerTurn is how many keys a background save encodes between two turns of the loop.
const keysPerTurn = 1000

// errSaving is the error for a second save, which would use the same temporary file.
var errSaving = errors.New("Background save already in progress") //nolint:staticcheck // Redis's words

// Saver writes snapshots to the disk. In a background save, the loop first encodes the
// keys. Then a goroutine writes the file, so that the loop never waits for the disk.
type Saver struct {
	DB      *store.Store
	Rebuild Rebuild
	Dir     string
	Wake    func() // ends the loop's sleep; any goroutine may call it

	file    *rdb.Encoder // nil unless keys are left to encode
	written chan error   // nil unless a background save is under way
	lastErr error        // of the last background save
	writer  sync.WaitGroup
}

// Save writes a snapshot. Clients wait meanwhile.
func (s *Saver) Save() error {
	if s.written != nil {
		return errSaving
	}
	return rdb.WriteFile(s.Dir, Encode(s.DB, s.Rebuild))
}

// Start begins a background save.
func (s *Saver) Start() error {
	if s.written != nil {
		return errSaving
	}
	s.file, s.written = rdb.NewEncoder(), make(chan error, 1)
	s.DB.StartSnapshot(func(key string, entry store.Entry) { encodeKey(s.file, key, entry, s.Rebuild) })
	return nil
}

// Encoding reports whether a background save has keys left. The loop must not sleep then.
func (s *Saver) Encoding() bool {
	return s.file != nil
}

// Continue does the next small piece of a background save, if there is one.
func (s *Saver) Continue() {
	switch {
	case s.Encoding():
		if s.DB.ContinueSnapshot(keysPerTurn) {
			return
		}
		file, written := s.file, s.written
		s.file = nil
		s.writer.Go(func() {
			written <- rdb.WriteFile(s.Dir, file.Finish())
			s.Wake()
		})
	case len(s.written) > 0:
		s.lastErr = <-s.written
		s.written = nil
		if s.lastErr != nil {
			log.Printf("the background save failed: %v", s.lastErr)
		}
	}
}

// Close waits for a file that is being written. A save that is still encoding is given up.
func (s *Saver) Close() {
	s.writer.Wait()
}

// Info returns INFO's lines about saving.
func (s *Saver) Info() string {
	inProgress, status := 0, "ok"
	if s.written != nil {
		inProgress = 1
	}
	if s.lastErr != nil {
		status = "err"
	}
	return fmt.Sprintf("rdb_bgsave_in_progress:%d\r\nrdb_last_bgsave_status:%s\r\n", inProgress, status)
}
