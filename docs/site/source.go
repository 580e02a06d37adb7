package main

import (
	"bytes"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"unicode/utf8"

	"example.com/redigo/docs/internal/catalog"
)

// row is one line in a listing of a file or of a diff.
type row struct {
	Number int // or 0, for a line that the file no longer has
	Class  string
	HTML   template.HTML
}

// addSource gives a text file a page, and returns its place. Any other file is
// copied as it is.
func (s *site) addSource(name string) (string, error) {
	data, err := fs.ReadFile(s.repo, name)
	if err != nil {
		return "", err
	}
	if !isText(data) || path.Ext(name) == ".svg" {
		s.files[sourceURL(name)] = data
		return sourceURL(name), nil
	}
	p := &page{URL: sourceURL(name) + ".html", Title: name, Wide: true}
	if s.linked[name] {
		return p.URL, nil
	}
	s.linked[name] = true
	p.Copyable = !bytes.Contains(data, []byte("\r")) // a listing drops carriage returns
	var rows []row
	for i, line := range highlight(language(name), string(data)) {
		rows = append(rows, row{Number: i + 1, HTML: template.HTML(line)})
	}
	return p.URL, addPage(s, p, "source.html", rows)
}

// entry is one name in a folder's listing.
type entry struct{ Name, Href string }

// addFolder gives a folder a page that lists its text files and folders, and
// returns its place. What a build has left there stays out.
func (s *site) addFolder(dir string) (string, error) {
	p := &page{URL: path.Join(sourceURL(dir), "index.html"), Title: dir + "/", Wide: true}
	if s.linked[dir] {
		return p.URL, nil
	}
	s.linked[dir] = true
	children, err := fs.ReadDir(s.repo, dir)
	if err != nil {
		return "", err
	}
	var entries []entry
	for _, child := range children {
		name, label := path.Join(dir, child.Name()), child.Name()
		if child.IsDir() {
			label += "/"
		} else if data, err := fs.ReadFile(s.repo, name); err != nil || !isText(data) {
			continue
		}
		if hidden(child.Name()) || child.Name() == "testdata" {
			continue
		}
		target, err := s.include(name)
		if err != nil {
			return "", err
		}
		entries = append(entries, entry{label, p.href(target)})
	}
	return p.URL, addPage(s, p, "folder.html", entries)
}

// chapterLink leads from a file or a folder to the chapter that it belongs to.
type chapterLink struct {
	catalog.Chapter
	Href string
}

// Owner returns the chapter whose code or exercise a source page shows, or nil.
func (p *page) Owner() *chapterLink {
	for _, c := range catalog.Chapters {
		if strings.HasPrefix(p.Title, c.Code+"/") || p.Title == c.Exercise() {
			return &chapterLink{c, p.href(markdownURL(c.Text))}
		}
	}
	return nil
}

// addPage adds a page whose body is the named template, filled with items.
func addPage[T any](s *site, p *page, name string, items []T) error {
	var body strings.Builder
	err := templates.ExecuteTemplate(&body, name, struct {
		Page  *page
		Items []T
	}{p, items})
	p.Body = template.HTML(body.String())
	s.pages = append(s.pages, p)
	return err
}

func isText(data []byte) bool {
	return utf8.Valid(data) && !bytes.Contains(data, []byte{0})
}

// language returns the name under which Chroma knows a file's language.
func language(name string) string {
	switch ext := path.Ext(name); ext {
	case ".go", ".js", ".json", ".py", ".sh":
		return ext[1:]
	case ".yml":
		return "yaml"
	case ".patch":
		return "diff"
	}
	return "text"
}
