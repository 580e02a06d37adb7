package check

import (
	"slices"
	"strings"
	"unicode"

	"example.com/redigo/docs/internal/catalog"
)

// Hint is what may have caused a failure. The checker sees a server only from
// outside, so the report offers the causes as candidates, unless Certain is set.
type Hint struct {
	Causes  []Cause // the likeliest first
	Certain bool    // the evidence shows the one cause
}

// Cause is a mistake, and the section that explains it.
type Cause struct {
	Mistake string
	Section Section // zero if there is none
}

// sections is filled by newHint, while the package initializes.
var sections []Section

// newHint declares a hint with one possible cause. Call it only for a
// package-level variable.
func newHint(chapter int, heading, mistake string) Hint {
	section := Section{chapter, heading}
	if !slices.Contains(sections, section) {
		sections = append(sections, section)
	}
	return Hint{Causes: []Cause{{mistake, section}}}
}

// mistakeInGo declares a hint about Go itself, which no section explains.
func mistakeInGo(mistake string) Hint {
	return Hint{Causes: []Cause{{Mistake: mistake}}}
}

// anyOf joins hints that the evidence cannot tell apart. Give the likeliest first.
func anyOf(hints ...Hint) Hint {
	var all Hint
	for _, hint := range hints {
		for _, cause := range hint.Causes {
			if !slices.Contains(all.Causes, cause) {
				all.Causes = append(all.Causes, cause)
			}
		}
	}
	return all
}

// certain marks a hint as shown. Use it only where no other mistake could give
// the same evidence.
func certain(hint Hint) Hint {
	hint.Certain = len(hint.Causes) == 1
	return hint
}

// chapter returns the chapter of the likeliest cause, or 0 if there is none.
func (h Hint) chapter() int {
	if len(h.Causes) == 0 {
		return 0
	}
	return h.Causes[0].Section.Chapter
}

// Section is a heading in a chapter.
type Section struct {
	Chapter int
	Heading string
}

// Link returns the chapter's path, with the anchor that GitHub gives the heading.
func (s Section) Link() string {
	anchor := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-', r == '_', unicode.IsLetter(r), unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, s.Heading)
	return catalog.Chapters[s.Chapter-1].Text + "#" + anchor
}

// Sections returns every section that a hint names.
func Sections() []Section {
	return slices.Clone(sections)
}
