package replication

import (
	"fmt"
	"strings"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

// Resuming after a restart.
//
// A snapshot records the position in the stream at which the data was exactly its own,
// and so does a log that is closed cleanly. That stays true whatever happens later. A
// replica that starts from such a file asks for the stream from there.
//
// A primary cannot know whether it had gone on after the file was written, so it acts
// as if promoted: its stream gets a new ID. A replica at that very position resumes. One
// that is further on has writes that the primary has lost, and gets a full sync.

// IsID reports whether s can be the ID of a stream.
func IsID(s string) bool {
	return len(s) == idLength && strings.Trim(s, "0123456789abcdef") == ""
}

// Place returns the stream's part of what a file records of this instant.
func (s *Source) Place() rdb.Meta {
	if !s.Started {
		return rdb.Meta{}
	}
	return rdb.Meta{StreamID: s.ID, StreamOffset: s.End(), StreamDB: s.DB}
}

// Restore takes up the stream at the place of a loaded file, and reports whether it has one.
func (s *Source) Restore(place rdb.Meta) bool {
	if !IsID(place.StreamID) || place.StreamOffset < 0 || place.StreamDB < 0 || place.StreamDB >= store.Databases {
		return false
	}
	s.Replace(Position{place.StreamID, place.StreamOffset}, place.StreamDB)
	return true
}

const noteFormat = "replication %s %d %d"

// FormatPlace returns a place as a log's closing note.
func FormatPlace(place rdb.Meta) string {
	return fmt.Sprintf(noteFormat, place.StreamID, place.StreamOffset, place.StreamDB)
}

// ParsePlace is the reverse of FormatPlace. Any other text gives no place.
func ParsePlace(note string) (place rdb.Meta) {
	if _, err := fmt.Sscanf(note, noteFormat, &place.StreamID, &place.StreamOffset, &place.StreamDB); err != nil {
		return rdb.Meta{}
	}
	return place
}
