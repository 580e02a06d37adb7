package main

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"io/fs"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	extast "github.com/yuin/goldmark/extension/ast"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
)

// markdown lets HTML through, because the chapters fold their answers with it.
var markdown = goldmark.New(
	goldmark.WithExtensions(extension.GFM),
	goldmark.WithRendererOptions(goldhtml.WithUnsafe()),
)

var (
	tag     = regexp.MustCompile(`<[^>]*>`)
	comment = regexp.MustCompile(`(?s)<!--.*?-->\n?`)
)

// document is a Markdown page on its way to HTML.
type document struct {
	site    *site
	page    *page
	source  []byte
	anchors map[string]bool
}

// addMarkdown renders p, and adds it to the site and to the search index.
func (s *site) addMarkdown(p *page) error {
	source, err := fs.ReadFile(s.repo, p.source)
	if err != nil {
		return err
	}
	source = notOnTheWeb.ReplaceAllFunc(source, keepLines)
	d := document{s, p, source, map[string]bool{}}
	root := markdown.Parser().Parse(text.NewReader(source))
	d.addPlayer(root)
	for _, n := range descendants(root) {
		if err := d.rewrite(n); err != nil {
			s.report(p, err)
		}
	}
	p.Body = template.HTML(d.body(root))
	p.Title = cmp.Or(p.Title, p.source)
	p.Label = cmp.Or(p.Label, p.Title)
	s.pages = append(s.pages, p)
	return nil
}

// descendants lists a tree's nodes in order, so that the caller may replace them.
func descendants(root ast.Node) (nodes []ast.Node) {
	for n := root.FirstChild(); n != nil; n = n.NextSibling() {
		nodes = append(append(nodes, n), descendants(n)...)
	}
	return nodes
}

// rewrite makes one node fit for the site.
func (d *document) rewrite(node ast.Node) error {
	switch n := node.(type) {
	case *ast.Heading:
		n.SetAttributeString("id", d.anchor(plainText(d.render(n))))
	case *ast.Paragraph:
		if class := d.paragraphClass(n); class != "" {
			n.SetAttributeString("class", class)
		}
	case *ast.Link:
		href, err := d.site.link(d.page, string(n.Destination))
		if err != nil {
			return fmt.Errorf("link to %s: %w", n.Destination, err)
		}
		n.Destination = []byte(href)
	case *ast.Image:
		img, err := d.site.image(d.page, string(n.Destination), d.altText(n))
		replace(n, img)
		if err != nil {
			return fmt.Errorf("picture %s: %w", n.Destination, err)
		}
	case *ast.FencedCodeBlock:
		return d.fence(n)
	case *extast.Table:
		n.Parent().InsertBefore(n.Parent(), n, raw(`<div class="table scrolls">`))
		n.Parent().InsertAfter(n.Parent(), n, raw("</div>\n"))
	}
	return nil
}

// anchor returns the id that GitHub gives a heading. Repeats get -1, -2 and so on.
func (d *document) anchor(title string) string {
	id := book.Anchor(title)
	for n := 1; d.anchors[id]; n++ {
		id = fmt.Sprintf("%s-%d", book.Anchor(title), n)
	}
	d.anchors[id] = true
	return id
}

// paragraphClass recognizes the line of links under a chapter's title, and the
// path above a snippet.
func (d *document) paragraphClass(n *ast.Paragraph) string {
	line := string(n.Lines().Value(d.source))
	above, _ := n.PreviousSibling().(*ast.Heading)
	_, beforeCode := n.NextSibling().(*ast.FencedCodeBlock)
	switch {
	case above != nil && above.Level == 1 && strings.Contains(line, ") · "):
		return "trail"
	case beforeCode && strings.HasPrefix(line, "**`"):
		return "caption"
	}
	return ""
}

func (d *document) altText(image *ast.Image) string {
	var alt strings.Builder
	for n := image.FirstChild(); n != nil; n = n.NextSibling() {
		alt.WriteString(d.render(n))
	}
	return plainText(alt.String())
}

func (d *document) fence(n *ast.FencedCodeBlock) error {
	language, code := string(n.Language(d.source)), string(n.Lines().Value(d.source))
	if language != "mermaid" {
		replace(n, d.codeBlock(n, language, code))
		return nil
	}
	img, err := d.site.diagram(d.page, code)
	replace(n, cmp.Or(img, codeBlock("text", code)))
	return err
}

// body renders the page block by block, and notes its title, outline and sections.
func (d *document) body(root ast.Node) string {
	var out strings.Builder
	p := d.page
	aids := readerAids{document: d}
	for n := root.FirstChild(); n != nil; n = n.NextSibling() {
		out.WriteString(aids.before(n))
		d.indexTerm(n)
		block := d.render(n)
		h, isHeading := n.(*ast.Heading)
		if !isHeading {
			d.site.indexText(p, block)
			out.WriteString(comment.ReplaceAllString(block, ""))
			continue
		}
		out.WriteString(d.heading(h, plainText(block)))
	}
	return out.String() + aids.end()
}

func (d *document) heading(h *ast.Heading, title string) string {
	p := d.page
	value, _ := h.AttributeString("id")
	id, _ := value.(string)
	if h.Level == 1 && p.Title == "" {
		p.Title = title
		d.site.indexHeading(p, "", "")
		return d.kicker() + d.render(h)
	}
	if h.Level <= 3 {
		p.Outline = append(p.Outline, heading{id, title, h.Level == 3})
	}
	d.site.indexHeading(p, id, title)
	h.AppendChild(h, raw(`<a class="anchor" href="#`+id+`" aria-label="Link to this section"></a>`))
	return d.render(h)
}

// kicker is the line above a chapter's title.
func (d *document) kicker() string {
	p := d.page
	if p.Chapter == 0 {
		return ""
	}
	const format = `<p class="kicker"><span>Chapter %d of %d</span> <a href="%s">See this chapter as a diff</a></p>` + "\n"
	return fmt.Sprintf(format, p.Chapter, len(catalog.Chapters), p.href(diffURL(p)))
}

func (d *document) render(n ast.Node) string {
	var out strings.Builder
	_ = markdown.Renderer().Render(&out, d.source, n) // only the writer could fail, and this one cannot
	return out.String()
}

// raw returns a node that is rendered as it is.
func raw(fragment string) ast.Node {
	n := ast.NewString([]byte(fragment))
	n.SetCode(true)
	return n
}

func replace(n ast.Node, fragment string) {
	n.Parent().ReplaceChild(n.Parent(), n, raw(fragment))
}

// plainText returns the words of a piece of HTML, on one line.
func plainText(fragment string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tag.ReplaceAllString(fragment, ""))), " ")
}
