package replication

import (
	"fmt"
	"strings"
)

// What a replica's handshake tells of its release. That decides the form of its
// snapshot's listpacks: see rdb.Meta.ShortBackLengths.

// NoteCapability takes a word from REPLCONF capa. The protocol says to pass over
// those that we do not know.
func (r *Replica) NoteCapability(word string) {
	switch strings.ToLower(word) {
	case "eof":
		r.TakesMark = true
	case "psync2":
		r.TakesNewID = true
	case sketchCapability:
		r.TakesSketches = true
	case "rdb-channel-repl":
		// Every Redis 8 says this, and nothing that tells 8.8 from those before it.
		// We serve the newest.
		r.shortBackLengths = true
	}
}

// NoteVersion takes the argument of REPLCONF version, which Valkey sends.
func (r *Replica) NoteVersion(version string) error {
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err != nil {
		return fmt.Errorf("reading a version: %w", err)
	}
	r.shortBackLengths = major > 9 || (major == 9 && minor >= 1)
	return nil
}
