package main

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/ast"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
)

var (
	// prompt matches a shell's prompt, or redis-cli's, as in "127.0.0.1:6379[1](TX)> ".
	prompt = regexp.MustCompile(`^(\$|[\w.]+:\d+(\[\d+\])?(\([\w ]+\))?>) `)
	// remark matches a transcript's note on a command, which redis-cli would take for arguments.
	remark = regexp.MustCompile(`\s+# \w+ var(y|ies)\b.*$`)
)

const (
	shellPrompt = "$ "
	forShell    = "Copy for the shell"
)

// box is a piece of code on a page. What its Copy button gives works when pasted
// into one place.
type box struct {
	lines []string // as HTML
	label string   // the button's, or "" for no button
	copy  string   // what the button copies, if not the lines as they stand
}

// String returns the box as HTML, to which copy.js adds the button.
func (b box) String() string {
	attributes := ""
	if b.label != "" {
		attributes += ` data-label="` + html.EscapeString(b.label) + `"`
	}
	if b.copy != "" {
		attributes += ` data-copy="` + html.EscapeString(b.copy) + `"`
	}
	return fmt.Sprintf("<div class=\"code\"%s><pre class=\"scrolls\"><code>%s</code></pre></div>\n",
		attributes, strings.Join(b.lines, "\n"))
}

// codeBlock returns the HTML for a fenced block.
func codeBlock(language, code string) string {
	if language == "console" {
		var out strings.Builder
		for _, b := range console(code) {
			out.WriteString(b.String())
		}
		return out.String()
	}
	b := box{lines: highlight(language, code)}
	switch language {
	case "", "text", "diff": // output, a drawing or an excerpt cannot be pasted anywhere
	case "sh":
		b.label = forShell
	default:
		b.label = "Copy"
	}
	return b.String()
}

// console returns a transcript as boxes that copy what was typed. A new box
// starts wherever the typing moves between the shell and redis-cli.
func console(transcript string) (boxes []box) {
	var b box
	lastPrompt, continued := "", false
	for line := range strings.Lines(transcript) {
		line = strings.TrimRight(line, "\r\n")
		start := prompt.FindString(line)
		if start != "" {
			if lastPrompt != "" && (start == shellPrompt) != (lastPrompt == shellPrompt) {
				boxes, b = append(boxes, b), box{}
			}
			lastPrompt = start
		}
		switch {
		case start == shellPrompt || continued:
			b.addShellLine(start, line[len(start):])
			continued = strings.HasSuffix(line, `\`)
		case start != "":
			b.addRedisLine(start, line[len(start):])
		default:
			b.lines = append(b.lines, span("output", line))
		}
	}
	return append(boxes, b)
}

func (b *box) addShellLine(start, command string) {
	b.lines = append(b.lines, span("prompt", start)+span("typed", command))
	b.label, b.copy = forShell, strings.TrimPrefix(b.copy+"\n"+command, "\n")
}

// addRedisLine adds a command with a button of its own, because redis-cli 7.0
// runs the first line of a paste and throws away the rest.
func (b *box) addRedisLine(start, typed string) {
	note := remark.FindString(typed)
	command := `<span class="typed" data-label="Copy">` + html.EscapeString(strings.TrimSuffix(typed, note)) + "</span>"
	b.lines = append(b.lines, span("prompt", start)+command+span("comment", note))
}

// codeBlock returns the HTML for a fenced block of the page. A chapter's diff
// copies the Go that it leads to.
func (d *document) codeBlock(n *ast.FencedCodeBlock, language, code string) string {
	if language == "diff" {
		line := bytes.Count(d.source[:n.Info.Segment.Start], []byte("\n"))
		if paste, found := d.page.pastes[line]; found {
			return box{highlight(language, code), pasteLabel(paste.Kind), paste.Code}.String()
		}
	}
	return codeBlock(language, code)
}

func pasteLabel(kind book.PasteKind) string {
	return "Copy " + string(kind) + " as Go"
}

// findPastes notes what the diffs on a chapter's page copy.
func (s *site) findPastes(root string, p *page) {
	if p.Chapter == 0 {
		return
	}
	lesson, err := book.Open(root, catalog.Chapters[p.Chapter-1])
	if err == nil {
		p.pastes, err = lesson.Pastes()
	}
	if err != nil {
		s.report(p, err)
	}
}
