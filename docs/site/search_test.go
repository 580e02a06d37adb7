package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/book"
)

func TestFoldsAreIndexedApart(t *testing.T) {
	s, _ := renderPage(t, strings.Join([]string{
		"## Task", "before",
		"<details><summary>Hint 1: the idea</summary>", "idea", "</details>",
		book.OurCodeMark, "```go\nsnippet\n```", "<details><summary>Why?</summary>", "nested", "</details>", "walk", book.OurCodeEndMark,
		"<details>\n<summary>Is <code>x</code> safe?</summary>answer</details>",
		"```text\n</details>\n```", "after",
	}, "\n\n"))
	require.Len(t, s.index, 1)
	assert.Equal(t, passage{"before Is x safe? after ", "</details> "}, s.index[0].passage)
	assert.Equal(t, []fold{
		{"Hint 1: the idea", passage{Text: "idea "}},
		{"Our code", passage{"Why? nested walk ", "snippet "}},
		{"Is x safe?", passage{Text: "answer "}},
	}, s.index[0].Folds)
}

// A heading inside a fold would start a section whose text search takes for unfolded.
func TestEveryFoldEndsInItsSection(t *testing.T) {
	for _, section := range course(t).index {
		assert.Zero(t, section.depth, section.URL)
	}
}

func TestNoPageSaysToStartTheSiteThatItIsOn(t *testing.T) {
	for _, p := range course(t).pages {
		if p.Chapter != 0 || p.URL == "index.html" {
			assert.False(t, strings.Contains(plainText(string(p.Body)), "docs/site --serve"), p.URL)
		}
	}
}
