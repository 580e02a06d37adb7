package bench

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// Table is lines of cells. The first line has the headings.
type Table [][]string

// Text returns the table for a terminal.
func (t Table) Text() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, cells := range t {
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	_ = w.Flush() // a Builder takes every write
	return b.String()
}

var markdownText = strings.NewReplacer("|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", `\`, `\\`, "\n", " ")

// Markdown returns the table for a page. All columns but the first align to the right.
func (t Table) Markdown() string {
	var b strings.Builder
	for i, cells := range t {
		for _, cell := range cells {
			fmt.Fprintf(&b, "| %s ", markdownText.Replace(cell))
		}
		b.WriteString("|\n")
		if i == 0 {
			b.WriteString("|---|" + strings.Repeat("--:|", len(cells)-1) + "\n")
		}
	}
	return b.String()
}

// MarkdownFooter returns the paragraphs that say where a page's tables came from.
func MarkdownFooter(method, hardware string) string {
	return fmt.Sprintf("%s\n\nHardware: %s.\n", markdownText.Replace(method), markdownText.Replace(hardware))
}
