package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/book"
)

func TestMarksOutOfOrderAreReported(t *testing.T) {
	for problem, marks := range map[string][]string{
		book.OurCodeEndMark + " is missing":      {book.OurCodeMark},
		book.OurCodeEndMark + " is out of place": {book.OurCodeMark, linuxMark, macMark, book.OurCodeEndMark, bothMark},
		bothMark + " is missing":                 {linuxMark, macMark},
		bothMark + " is out of place":            {linuxMark, bothMark},
		macMark + " is out of place":             {macMark, bothMark},
	} {
		s, _ := renderPage(t, strings.Join(marks, "\n\n"))
		require.NotEmpty(t, s.problems, problem)
		assert.Contains(t, s.problems[0], problem)
	}
}

func TestEachCheckpointEndsWithItsTick(t *testing.T) {
	s, body := renderPage(t, "## Checkpoint 1: A\n### B\nb\n## C\nc\n## Checkpoint 2: D\nd\n")
	assert.Equal(t, "Checkpoint 1: A B b I have finished checkpoint 1 C c Checkpoint 2: D d I have finished checkpoint 2", plainText(body))
	assert.Equal(t, 2, s.pages[0].Checkpoints)
}
