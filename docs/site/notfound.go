package main

import (
	"html/template"
	"strings"
)

// notFoundURL is the page that GitHub Pages shows at any address that has none.
const notFoundURL = "404.html"

// addNotFound adds that page. It can appear at any depth, so its links cannot be
// relative. They start with base, the path under which the site is published.
func (s *site) addNotFound(base string) error {
	p := &page{URL: notFoundURL, Title: "No such page", base: strings.TrimRight(base, "/") + "/"}
	var body strings.Builder
	if err := templates.ExecuteTemplate(&body, "notfound.html", struct {
		Root string
		Nav  []group
	}{p.Root(), s.nav}); err != nil {
		return err
	}
	p.Body = template.HTML(body.String())
	return s.layOut(p)
}
