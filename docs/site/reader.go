package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/yuin/goldmark/ast"

	"example.com/redigo/docs/internal/book"
)

// The marks around a passage that differs by system. They come in this order.
const (
	linuxMark = "<!-- on Linux -->"
	macMark   = "<!-- on a Mac -->"
	bothMark  = "<!-- on both systems -->"
)

// nextMark gives the mark that must end the region which a mark opens.
var nextMark = map[string]string{
	book.OurCodeMark: book.OurCodeEndMark,
	linuxMark:        macMark,
	macMark:          bothMark,
}

// readerAids adds to a page what the reader's switches and ticks act on.
// Without scripts none of it shows, and all of the text does.
type readerAids struct {
	*document
	awaited    []string // the marks that end the open regions, innermost last
	folds      int
	checkpoint int // the one that is open, or 0
}

// before returns the HTML that goes before a block of the page.
func (a *readerAids) before(block ast.Node) string {
	switch n := block.(type) {
	case *ast.HTMLBlock:
		return a.mark(strings.TrimSpace(a.render(n)))
	case *ast.Heading:
		if n.Level == 2 {
			return a.section(plainText(a.render(n)))
		}
	}
	return ""
}

// end returns the HTML that goes after the last block.
func (a *readerAids) end() string {
	for _, mark := range a.awaited {
		a.site.report(a.page, errors.New(mark+" is missing"))
	}
	return a.section("")
}

// mark returns the HTML that a mark stands for, or "" if the line is no mark.
func (a *readerAids) mark(line string) (markup string) {
	switch line {
	case book.OurCodeMark:
		a.folds++
		markup = fmt.Sprintf(`<details class="ours" id="our-code-%d" open><summary>Hint 3: our code</summary>`, a.folds)
	case book.OurCodeEndMark:
		a.leave(line)
		markup = "</details>"
	case linuxMark:
		markup = a.control("system-switch") + `<div data-only="linux">`
	case macMark:
		a.leave(line)
		markup = `</div><div data-only="mac">`
	case bothMark:
		a.leave(line)
		markup = "</div>"
	}
	if next, opens := nextMark[line]; opens {
		a.awaited = append(a.awaited, next)
	}
	return markup
}

// leave ends the innermost region.
func (a *readerAids) leave(mark string) {
	last := len(a.awaited) - 1
	if last < 0 || a.awaited[last] != mark {
		a.site.report(a.page, errors.New(mark+" is out of place"))
		return
	}
	a.awaited = a.awaited[:last]
}

// section starts a section. If that ends a checkpoint, it returns the box to tick.
func (a *readerAids) section(title string) (markup string) {
	if a.checkpoint != 0 {
		markup = a.control("tick")
	}
	a.checkpoint = 0
	if _, err := fmt.Sscanf(title, "Checkpoint %d", &a.checkpoint); err == nil {
		a.page.Checkpoints++
	}
	return markup
}

// control renders one of the templates in reader.html, for the open checkpoint.
func (a *readerAids) control(name string) string {
	var out strings.Builder
	if err := templates.ExecuteTemplate(&out, name, a.checkpoint); err != nil {
		a.site.report(a.page, err)
	}
	return out.String()
}

// addTime notes how long a chapter takes, for the menu.
func addTime(root string, chapter *page) error {
	text, err := book.ReadPage(root, chapter.source)
	if err != nil {
		return err
	}
	chapter.Time = book.Duration(text.Minutes())
	return nil
}
