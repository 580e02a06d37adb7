package main

import (
	"encoding/json"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/ast"

	"example.com/redigo/docs/internal/book"
)

const glossarySource = "docs/glossary.md"

var (
	// foldMark matches what starts or ends a fold. Its group is the fold's summary, if it has one.
	foldMark = regexp.MustCompile(`(?s)<details[^>]*>\s*(?:<summary[^>]*>(.*?)</summary>)?|</details>|` +
		book.OurCodeMark + "|" + book.OurCodeEndMark)
	// stockSummary matches the summaries that say nothing about their subject.
	stockSummary = regexp.MustCompile(`^(Hint|Answer|Solution)\b`)
	// notProse matches the parts of a block that nobody reads.
	notProse = regexp.MustCompile(`(?s)<!--.*?-->|<script.*?</script>|<div class="player-controls">.*?</div>`)
)

// section is what search can find: the text from one heading to the next, or a term of the glossary.
type section struct {
	URL      string `json:"url"`
	Page     string `json:"page"`
	Heading  string `json:"heading"` // empty at the top of a page
	Term     bool   `json:"term,omitempty"`
	BySystem bool   `json:"bySystem,omitempty"` // some of it shows only for Linux, or only for a Mac
	passage         // what stands outside the folds, and so may be quoted
	Folds    []fold `json:"folds,omitempty"`
	page     *page
	depth    int // how many folds are open where the section so far ends
}

// passage is the words of some blocks.
type passage struct {
	Text string `json:"text"`
	Code string `json:"code"`
}

// fold is an answer, a hint, our code or the like: search finds it, but never quotes it.
type fold struct {
	Label string `json:"label"`
	passage
}

// indexHeading starts a section.
func (s *site) indexHeading(p *page, id, title string) {
	url := p.URL
	if id != "" {
		url += "#" + id
	}
	s.index = append(s.index, section{URL: url, Heading: title, page: p})
}

// indexTerm gives a paragraph of the glossary an anchor and a section of its own.
// It leaves any other block alone.
func (d *document) indexTerm(block ast.Node) {
	name, isBold := block.FirstChild().(*ast.Emphasis)
	if d.page.source != glossarySource || !isBold {
		return
	}
	term := strings.TrimSuffix(plainText(d.render(name)), ".")
	id := d.anchor(term)
	block.SetAttributeString("id", id)
	d.site.indexHeading(d.page, id, term)
	d.site.index[len(d.site.index)-1].Term = true
}

// indexText adds a block of HTML, with its comments, to the page's last section.
func (s *site) indexText(p *page, block string) {
	if strings.HasPrefix(block, `<p class="trail">`) {
		return
	}
	if len(s.index) == 0 || s.index[len(s.index)-1].page != p {
		s.indexHeading(p, "", "")
	}
	last := &s.index[len(s.index)-1]
	last.BySystem = last.BySystem || strings.Contains(block, linuxMark) || strings.Contains(block, macMark)
	marks := foldMark.FindAllStringSubmatch(block, -1)
	for i, between := range foldMark.Split(block, -1) {
		last.add(between)
		if i < len(marks) {
			last.cross(marks[i][0], marks[i][1])
		}
	}
}

// cross enters or leaves a fold. A fold inside another counts as part of the outer one.
func (s *section) cross(mark, summary string) {
	if mark == "</details>" || mark == book.OurCodeEndMark {
		s.depth = max(0, s.depth-1)
		return
	}
	label := plainText(summary)
	if !stockSummary.MatchString(label) {
		s.add(summary)
	}
	if mark == book.OurCodeMark {
		label = "Our code"
	}
	if s.depth == 0 {
		s.Folds = append(s.Folds, fold{Label: label})
	}
	s.depth++
}

// add puts the words of some HTML in the open fold, or else in the section itself.
func (s *section) add(fragment string) {
	to := &s.passage
	if s.depth > 0 {
		to = &s.Folds[len(s.Folds)-1].passage
	}
	switch words := plainText(notProse.ReplaceAllString(fragment, "")); {
	case words == "":
	case strings.HasPrefix(fragment, `<div class="code`), strings.HasPrefix(fragment, `<p class="caption">`):
		to.Code += words + " "
	default:
		to.Text += words + " "
	}
}

// addSearchIndex writes the sections as a script, since a page that was opened
// from a file may load scripts but may not fetch JSON.
func (s *site) addSearchIndex() error {
	for i := range s.index {
		s.index[i].Page = s.index[i].page.Title
	}
	data, err := json.Marshal(s.index)
	s.files["assets/search-index.js"] = []byte("var searchIndex = " + string(data) + ";\n")
	return err
}
