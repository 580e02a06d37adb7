// Package book keeps the course's text true. It fills the generated blocks of a
// chapter from the source, and types along as a reader would. Its tests replay
// the transcripts, run the exercises and follow the links.
//
// docs/writing.md describes the directives.
package book

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/redigo/docs/internal/tree"
)

// endMark closes a generated block.
const endMark = "<!-- end -->"

var (
	directiveLine  = regexp.MustCompile(`^<!-- (snippet|given|draft|entries|final|plan|files|checks|solution|lab|transcript|run|log)\b(.*) -->$`)
	headingLine    = regexp.MustCompile(`^#{1,6} (.*)`)
	checkpointLine = regexp.MustCompile(`^#+ Checkpoint (\d+)`)
)

// Page is a Markdown file.
type Page struct {
	Path     string // from the repository's root
	Lines    []string
	Blocks   []Block
	Headings []string
	prose    []string // the lines outside code
}

// Block is a directive with the lines that it governs, or a bare code fence.
type Block struct {
	Kind       string // the directive, or "fence"
	Args       []string
	Remarks    []string // what follows each semicolon in the directive
	From, To   int      // its body is Lines[From:To], without the marks or fences
	Checkpoint int      // the latest one opened before it, or 0
}

// generated reports whether Refresh writes the block's body.
func (b Block) generated() bool {
	return b.pasted() || slices.Contains([]string{"final", "plan", "files", "checks", "solution", "lab"}, b.Kind)
}

// pasted reports whether the block shows code that goes into the reader's server.
func (b Block) pasted() bool {
	return slices.Contains([]string{"snippet", "given", "draft", "entries"}, b.Kind)
}

// showsTest reports whether a pasted block shows one of our tests, which `next` brings.
func (b Block) showsTest() bool {
	return slices.ContainsFunc(b.Args, tree.IsTest)
}

// runsReadersCode reports whether the block tries what has been pasted so far.
func (b Block) runsReadersCode() bool {
	return b.Kind == "run" || (b.Kind == "transcript" && slices.Contains(b.Args, "checkpoint"))
}

// ReadPage reads and parses a page.
func ReadPage(root, path string) (*Page, error) {
	text, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		return nil, err
	}
	return parsePage(path, string(text))
}

func parsePage(path, text string) (*Page, error) {
	p := &Page{Path: path, Lines: strings.Split(text, "\n")}
	checkpoint := 0
	for i := 0; i < len(p.Lines); i++ {
		line := p.Lines[i]
		if directiveLine.MatchString(line) || strings.HasPrefix(strings.TrimSpace(line), "```") {
			block, err := p.block(i)
			if err != nil {
				return nil, err
			}
			block.Checkpoint = checkpoint
			p.Blocks, i = append(p.Blocks, block), block.To
			continue
		}
		p.prose = append(p.prose, line)
		if m := headingLine.FindStringSubmatch(line); m != nil {
			p.Headings = append(p.Headings, m[1])
		}
		if m := checkpointLine.FindStringSubmatch(line); m != nil {
			checkpoint, _ = strconv.Atoi(m[1])
		}
	}
	return p, nil
}

// block parses the block that starts at line i.
func (p *Page) block(i int) (Block, error) {
	b := Block{Kind: "fence", Args: []string{strings.Trim(p.Lines[i], " `")}, From: i + 1}
	if m := directiveLine.FindStringSubmatch(p.Lines[i]); m != nil {
		parts := strings.Split(m[2], "; ")
		b.Kind, b.Args, b.Remarks = m[1], strings.Fields(parts[0]), parts[1:]
	}
	closer := "```"
	if b.generated() {
		closer = endMark
	} else if b.Kind != "fence" {
		if b.From == len(p.Lines) || !strings.HasPrefix(p.Lines[b.From], "```") {
			return b, p.errorf(b, "a code block must follow on the next line")
		}
		b.From++
	}
	for b.To = b.From; b.To < len(p.Lines) && !directiveLine.MatchString(p.Lines[b.To]); b.To++ {
		if strings.TrimSpace(p.Lines[b.To]) == closer {
			return b, nil
		}
	}
	return b, p.errorf(b, "this block lacks its closing "+closer)
}

// Body returns the lines of a block.
func (p *Page) Body(b Block) []string {
	return p.Lines[b.From:b.To]
}

func (p *Page) errorf(b Block, message string) error {
	return fmt.Errorf("%s:%d: %s", p.Path, b.From, message)
}

// Anchor returns the fragment by which GitHub links to a heading.
func Anchor(heading string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}
