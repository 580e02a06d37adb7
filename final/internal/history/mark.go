// Package history tells which of a directory's files has the newest data.
//
// The times of files cannot tell: copying changes them, and a later file may still
// lack an earlier one's writes. So each file records where its data comes from.
//
// Every run of a server draws a random ID, and counts its snapshots as steps. A
// snapshot holds its step, and at the same instant the log gains that step too. So
// a log that has the step has all that the snapshot has. One that lacks it, as after
// a power cut, ends before the snapshot.
//
// A run also lists its ancestors: the files that it found at its start, and their
// ancestors. Two files of which neither lists the other have gone separate ways.
package history

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxAncestors keeps a mark within the 1,024 bytes that Redis skips as one line of a log.
const maxAncestors = 24

// Point is one state of the data: a step of a run, or the fingerprint of a file.
type Point struct {
	ID   string
	Step uint64
}

// Fingerprint returns the point of a file that has this kind of name and this checksum.
func Fingerprint(name string, sum uint32) Point {
	return Point{ID: fmt.Sprintf("%s-%08x", name, sum)}
}

// Mark is what a file records of its history. The zero Mark records nothing.
type Mark struct {
	Point
	Ancestors []Point // the nearest first
}

// Start returns the first mark of a run whose data is no older than the ancestors.
// If they are too many, it forgets the last.
func Start(ancestors ...Point) Mark {
	var id [8]byte
	rand.Read(id[:])
	m := Mark{Point: Point{ID: hex.EncodeToString(id[:])}}
	for _, p := range ancestors {
		i := slices.IndexFunc(m.Ancestors, func(known Point) bool { return known.ID == p.ID })
		if i >= 0 {
			m.Ancestors[i].Step = max(m.Ancestors[i].Step, p.Step)
		} else if p.ID != "" && len(m.Ancestors) < maxAncestors {
			m.Ancestors = append(m.Ancestors, p)
		}
	}
	return m
}

// Next returns the mark of the run's next step.
func (m Mark) Next() Mark {
	m.Step++
	return m
}

func (m Mark) points() []Point {
	return append([]Point{m.Point}, m.Ancestors...)
}

// reaches reports whether data with this mark has passed through p.
func (m Mark) reaches(p Point) bool {
	return p.ID != "" && slices.ContainsFunc(m.points(), func(own Point) bool {
		return own.ID == p.ID && own.Step >= p.Step
	})
}

// String returns the mark as a file holds it: a word "id:step" for each point.
func (m Mark) String() string {
	var words []string
	for _, p := range m.points() {
		words = append(words, fmt.Sprintf("%s:%d", p.ID, p.Step))
	}
	return strings.Join(words, " ")
}

// Parse is the reverse of String.
func Parse(text string) (Mark, error) {
	const longestID = 23 // the fingerprint of appendonly.aof
	var points []Point
	for word := range strings.SplitSeq(text, " ") {
		id, digits, _ := strings.Cut(word, ":")
		step, err := strconv.ParseUint(digits, 10, 48)
		if err != nil || id == "" || len(id) > longestID || strings.ContainsFunc(id, isUnprintable) {
			return Mark{}, fmt.Errorf("%.40q is no point of a history", word)
		}
		points = append(points, Point{id, step})
	}
	return Mark{points[0], points[1:]}, nil
}

func isUnprintable(r rune) bool {
	return r < '!' || r > '~'
}
