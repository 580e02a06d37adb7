package book

import (
	"regexp"
	"strings"
)

var stepStart = regexp.MustCompile(`(?m)^\d+\. `)

// Steps returns a task's opening and then its numbered steps, each on one line.
func (t Task) Steps() (steps []string) {
	for _, step := range stepStart.Split(t.Text, -1) {
		steps = append(steps, strings.Join(strings.Fields(step), " "))
	}
	steps[0] = strings.TrimPrefix(steps[0], "**Task.** ")
	return steps
}

// Spans returns the code spans in a text that give this Go name, alone or in a signature.
func Spans(text, name string) (spans []string) {
	for i, span := range strings.Split(text, "`") {
		if m := declaredName.FindStringSubmatch(span); m != nil && i%2 == 1 && m[1] == name {
			spans = append(spans, span)
		}
	}
	return spans
}
