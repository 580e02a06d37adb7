package main

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/ast"

	"example.com/redigo/docs/site/player"
)

// The picture that stands for a player outside the site, and the chapter that it is from.
const (
	playerPicture   = "docs/site/player/player.png"
	picturedChapter = 2
)

// notOnTheWeb matches what only a reader of the Markdown needs, such as how to start the site.
var notOnTheWeb = regexp.MustCompile(`(?s)<!-- not on the web -->.*?<!-- end of not on the web -->`)

// keepLines returns only the line ends of a passage, so that the lines after it keep their numbers.
func keepLines(passage []byte) []byte {
	return bytes.Repeat([]byte("\n"), bytes.Count(passage, []byte("\n")))
}

// addPlayer puts a chapter's player before its first checkpoint, or a live player
// in place of the picture of one.
func (d *document) addPlayer(root ast.Node) {
	for n := root.FirstChild(); n != nil; n = n.NextSibling() {
		if image, ok := n.FirstChild().(*ast.Image); ok && string(image.Destination) == playerPicture {
			d.insertPlayer(picturedChapter, n)
			root.RemoveChild(root, n)
			return
		}
		if _, ok := n.(*ast.Heading); ok && strings.HasPrefix(plainText(d.render(n)), "Checkpoint") {
			d.insertPlayer(d.page.Chapter, n)
			return
		}
	}
}

// insertPlayer adds a chapter's player, if it has one. Its heading gives it an
// anchor, and a place in the outline and in search.
func (d *document) insertPlayer(chapter int, before ast.Node) {
	figure := player.HTML(chapter, d.page.Root())
	if figure == "" {
		return
	}
	title := ast.NewHeading(2)
	title.AppendChild(title, ast.NewString([]byte("Trace player: "+player.Title(chapter))))
	root := before.Parent()
	root.InsertBefore(root, before, title)
	root.InsertBefore(root, before, raw(figure))
}
