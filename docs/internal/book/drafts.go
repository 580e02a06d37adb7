package book

import "example.com/redigo/docs/internal/gosource"

// Draft is code that the chapter shows, and that a later checkpoint replaces.
type Draft struct {
	Path   string
	Source string        // the whole file, with its imports
	Decls  gosource.File // those that are shown
}

// Drafts returns the chapter's drafts, in the order of the text.
func (l *Lesson) Drafts() (drafts []Draft, err error) {
	for _, b := range l.Blocks {
		if b.Kind != "draft" {
			continue
		}
		s, err := l.snippet(b)
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, Draft{s.path, s.source, s.decls})
	}
	return drafts, nil
}
