// Package catalog knows the chapters of the course, and where their files are.
package catalog

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
)

// Chapter is one lesson. Its paths are relative to the repository's root.
type Chapter struct {
	Number int
	Title  string
	Code   string // a step's module, or the files that a later chapter adds and changes
	Text   string // its Markdown
}

// Steps is the number of chapters that have a module of their own.
const Steps = 6

// Chapters lists the course in order. Chapters[0] is chapter 1.
var Chapters = []Chapter{
	step(1, "step01-tcp-echo", "A blocking echo server"),
	step(2, "step02-epoll-kqueue", "One loop, many clients"),
	step(3, "step03-resp", "Speaking RESP"),
	step(4, "step04-commands", "Commands and the store"),
	step(5, "step05-expiry", "Keys that expire"),
	step(6, "step06-sets", "Sets"),
	later(7, "real-clients", "Meeting real clients"),
	later(8, "hash-table", "A hash table of our own"),
	later(9, "sorted-sets", "Sorted sets and the skiplist"),
	later(10, "geohashes", "Geohashes"),
	later(11, "bloom-filters", "Bloom filters"),
	later(12, "count-min", "Count-min sketches"),
	later(13, "eviction", "Exact LRU eviction"),
	later(14, "log", "The write-ahead log and crash recovery"),
	later(15, "waiting", "Waiting without blocking"),
	later(16, "streams", "Streams"),
	later(17, "snapshots", "Snapshots"),
	later(18, "replication", "Replication"),
}

// BuildsOn returns the later chapters that a chapter cannot do without. Every
// chapter needs the steps before it too.
func BuildsOn(chapter int) []int {
	return map[int][]int{
		10: {9},
		16: {14, 15},
		17: {7, 9, 14, 15, 16},
		18: {7, 9, 14, 15, 16, 17},
	}[chapter]
}

func step(number int, dir, title string) Chapter {
	return Chapter{number, title, dir, dir + "/README.md"}
}

// later is a chapter of part two. Its code is not a whole module, and the
// underscore in the directory's name keeps the go command from building it.
func later(number int, name, title string) Chapter {
	name = fmt.Sprintf("%02d-%s", number, name)
	return Chapter{number, title, "docs/_solutions/" + name, "docs/chapters/" + name + ".md"}
}

// IsStep reports whether the chapter has a module of its own.
func (c Chapter) IsStep() bool {
	return c.Number <= Steps
}

// Exercise returns the path of the patch that answers the chapter's exercise.
func (c Chapter) Exercise() string {
	if c.IsStep() {
		return fmt.Sprintf("docs/exercises/step%02d.patch", c.Number)
	}
	return fmt.Sprintf("docs/exercises/chapter%02d.patch", c.Number)
}

// Find returns the chapter with the given number, as typed on a command line.
func Find(number string) (Chapter, error) {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 || n > len(Chapters) {
		return Chapter{}, fmt.Errorf("%q is not a chapter: give a number from 1 to %d", number, len(Chapters))
	}
	return Chapters[n-1], nil
}

// Root returns the repository's root: the one around the working directory, or
// else the one that this program was built from.
func Root() (string, error) {
	cwd, _ := os.Getwd()
	_, source, _, _ := runtime.Caller(0)
	for _, dir := range []string{cwd, filepath.Dir(source)} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if _, err := os.Stat(filepath.Join(dir, Chapters[0].Code, "go.mod")); err == nil {
				return dir, nil
			}
		}
	}
	return "", errors.New("cannot find the course: run this inside your clone of Redigo")
}
