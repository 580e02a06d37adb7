package main

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/site/player"
)

//go:embed assets templates
var embedded embed.FS

var templates = template.Must(template.ParseFS(embedded, "templates/*.html"))

// files maps slash-separated paths in the site to their contents.
type files map[string][]byte

// site is the web edition, in memory.
type site struct {
	repo     fs.FS
	files    files
	nav      []group
	pages    []*page
	linked   map[string]bool // the source files and folders that have a page
	index    []section
	problems []string // faults in the Markdown, such as a link to nothing
}

// page is one HTML file.
type page struct {
	URL         string // from the site's root
	Title       string
	Label       string // its name in the navigation
	Chapter     int    // or 0
	Time        string // how long the chapter takes
	Checkpoints int
	Wide        bool // it holds code rather than prose
	Copyable    bool // it shows a file byte for byte
	Body        template.HTML
	Outline     []heading
	Prev, Next  *page
	source      string             // its Markdown, from the repository's root
	pastes      map[int]book.Paste // what its diffs copy, by line
	base        string             // if not empty, the absolute path of the site's root
}

// heading is one line of a page's outline.
type heading struct {
	ID, Text string
	Nested   bool
}

// Root returns the way from the page to the site's root.
func (p *page) Root() string {
	if p.base != "" {
		return p.base
	}
	return strings.Repeat("../", strings.Count(p.URL, "/"))
}

// build renders the repository at root.
func build(root string) (*site, error) {
	s := newSite(os.DirFS(root))
	sources, err := markdownFiles(s.repo)
	if err != nil {
		return nil, err
	}
	s.nav = navigation(sources)
	for _, p := range readingOrder(s.nav) {
		s.findPastes(root, p)
		if err := s.addMarkdown(p); err != nil {
			return nil, err
		}
		if p.Chapter != 0 {
			if err := addTime(root, p); err != nil {
				return nil, err
			}
			if err := s.addDiff(root, p); err != nil {
				return nil, err
			}
		}
	}
	return s, s.finish()
}

func newSite(repo fs.FS) *site {
	return &site{repo: repo, files: files{}, linked: map[string]bool{}}
}

// finish puts each page in the layout, which needs the titles of all of them,
// and adds the files that they share.
func (s *site) finish() error {
	for _, p := range s.pages {
		if err := s.layOut(p); err != nil {
			return err
		}
	}
	if err := s.addSearchIndex(); err != nil {
		return err
	}
	if err := s.copyFolder(embedded, "assets", ""); err != nil {
		return err
	}
	return s.copyFolder(player.Assets, ".", "player")
}

func (s *site) layOut(p *page) error {
	var out bytes.Buffer
	err := templates.ExecuteTemplate(&out, "layout.html", struct {
		Page *page
		Nav  []group
	}{p, s.nav})
	if err != nil {
		return err
	}
	s.files[p.URL] = out.Bytes()
	return nil
}

// copyFolder adds the files under dir, with prefix before their paths.
func (s *site) copyFolder(from fs.FS, dir, prefix string) error {
	return fs.WalkDir(from, dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			s.files[path.Join(prefix, name)], err = fs.ReadFile(from, name)
		}
		return err
	})
}

func (s *site) report(p *page, err error) {
	s.problems = append(s.problems, fmt.Sprintf("%s: %v", p.source, err))
}
