package book

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/catalog"
)

// longestSitting is in minutes.
const longestSitting = 90

var (
	partLine    = regexp.MustCompile(`^## (Part \d+: (.*))`)
	sittingLine = regexp.MustCompile(`^\*One sitting, about (\d+) minutes\.\*$`)
)

// Sitting is a part of a chapter that ends with a server that runs.
type Sitting struct {
	Heading, Name string // both empty if it is the whole chapter
	Minutes       int    // an estimate, for a reader who writes the code alone
}

// Sittings returns the chapter's parts. A chapter without parts gives its minutes in its plan block.
func (p *Page) Sittings() (sittings []Sitting) {
	for i, line := range p.Lines {
		if m := partLine.FindStringSubmatch(line); m != nil && i+2 < len(p.Lines) {
			sitting := Sitting{Heading: m[1], Name: m[2]}
			if m := sittingLine.FindStringSubmatch(p.Lines[i+2]); m != nil {
				sitting.Minutes, _ = strconv.Atoi(m[1]) // it has only digits
			}
			sittings = append(sittings, sitting)
		}
	}
	for _, b := range p.Blocks {
		if b.Kind == "plan" && len(b.Args) == 1 && sittings == nil {
			minutes, _ := strconv.Atoi(b.Args[0]) // the block refuses 0
			sittings = []Sitting{{Minutes: minutes}}
		}
	}
	return sittings
}

// Minutes returns the estimated time of the whole chapter.
func (p *Page) Minutes() (total int) {
	for _, sitting := range p.Sittings() {
		total += sitting.Minutes
	}
	return total
}

// Duration writes an estimate to the nearest half hour, as in "2½ hours".
func Duration(minutes int) string {
	halves := max((minutes+15)/30, 1)
	switch {
	case halves == 1:
		return "half an hour"
	case halves == 2:
		return "1 hour"
	case halves%2 == 1:
		return fmt.Sprintf("%d½ hours", halves/2)
	}
	return fmt.Sprintf("%d hours", halves/2)
}

// plan returns the lines with which a chapter opens: its time, its parts, and what it builds on.
func (l *Lesson) plan(b Block) (string, error) {
	sittings := l.Sittings()
	if sittings == nil {
		return "", l.errorf(b, "a chapter without parts gives its minutes here")
	}
	var problems []error
	var parts []string
	for i, s := range sittings {
		if s.Minutes < 1 || s.Minutes > longestSitting {
			problems = append(problems, l.errorf(b, fmt.Sprintf("sitting %d needs an estimate of at most %d minutes", i+1, longestSitting)))
		}
		parts = append(parts, fmt.Sprintf("%d. [%s](#%s), %d minutes", i+1, s.Name, Anchor(s.Heading), s.Minutes))
	}
	text := "**Builds on:** " + l.prerequisites() + "."
	if l.Number > catalog.Steps+1 {
		text += fmt.Sprintf(" Your server needs the code of every earlier chapter: write it, or [skip it](%sREADME.md#three-ways-on).", l.toRoot())
	}
	text += "\n\n**Estimated time:** " + Duration(l.Minutes())
	if len(sittings) == 1 {
		return text + ", in one sitting.", errors.Join(problems...)
	}
	return fmt.Sprintf("%s, in %d sittings:\n\n%s", text, len(sittings), strings.Join(parts, "\n")), errors.Join(problems...)
}

func (l *Lesson) prerequisites() string {
	if l.Number == 1 {
		return "Go's basics"
	}
	var links []string
	for _, n := range append([]int{min(l.Number-1, catalog.Steps)}, catalog.BuildsOn(l.Number)...) {
		links = append(links, fmt.Sprintf("[%d](%s%s)", n, l.toRoot(), catalog.Chapters[n-1].Text))
	}
	if len(links) == 1 {
		return "chapter " + links[0]
	}
	return "chapters " + strings.Join(links[:len(links)-1], ", ") + " and " + links[len(links)-1]
}
