package history

import (
	"slices"
	"time"
)

// Kind says what a file is.
type Kind int

// The kinds.
const (
	Snapshot Kind = iota
	OwnLog        // a log that Redigo can go on in
	RedisLog      // a log that Redigo only reads
)

// File is a snapshot or a log that a start could load.
type File struct {
	Path        string
	Kind        Kind
	Mark        Mark // the last one in it
	Fingerprint Point
	Modified    time.Time
}

// Marked reports whether the file was last written by a server that records its history.
func (f *File) Marked() bool {
	return f.Kind != RedisLog && f.Mark.ID != ""
}

// identity returns the point that stands for exactly the file's data. A log's mark
// does not, since writes may follow it.
func (f *File) identity() Point {
	if f.Kind == Snapshot && f.Marked() {
		return f.Mark.Point
	}
	return f.Fingerprint
}

// supersedes reports whether f's data is known to be other's, or to have come from it.
func (f *File) supersedes(other *File) bool {
	endsBefore := other.Kind == OwnLog && f.Mark.reaches(other.Mark.Next().Point)
	return endsBefore || f.Mark.reaches(other.identity())
}

// Newest returns the files that no other supersedes. If they are several, each
// may have writes that the others lack.
func Newest(files []*File) []*File {
	newest := slices.DeleteFunc(slices.Clone(files), func(f *File) bool {
		return slices.ContainsFunc(files, func(other *File) bool { return other.supersedes(f) && !f.supersedes(other) })
	})
	if len(newest) == 0 { // the marks go round in a circle, and prove nothing
		return slices.Clone(files)
	}
	return newest
}

// Descend returns the first mark of a run that has loaded one file, and leaves
// others behind as they are.
func Descend(loaded *File, leftBehind []*File) Mark {
	var ancestors []Point
	for _, f := range leftBehind {
		ancestors = append(ancestors, f.identity())
	}
	return Start(append(ancestors, loaded.Mark.points()...)...)
}

// String names the kind for a message.
func (k Kind) String() string {
	if k == Snapshot {
		return "snapshot"
	}
	return "log"
}
