package carry

import (
	"errors"
	"go/format"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// change is one file before and after the author's edit. A missing file is "".
type change struct{ path, before, after string }

// apply makes the change in a copy of the file. It also returns the names of the
// declarations that it had to leave as they were.
func (c change) apply(text string, draft bool) (carried string, left []string, err error) {
	if text == c.before || text == c.after {
		return c.after, nil, nil
	}
	before, errBefore := gosource.Parse(c.path, c.before)
	after, errAfter := gosource.Parse(c.path, c.after)
	have, errHave := gosource.Parse(c.path, text)
	if err := errors.Join(errBefore, errAfter, errHave); err != nil {
		return "", nil, err
	}
	e := editor{text: text, have: have, draft: draft}
	for _, d := range before.Without(after) {
		e.remove(d)
	}
	for i, d := range after {
		if j := before.Index(d.Names...); j < 0 {
			e.add(d, after[:i])
		} else if i > 0 {
			e.replace(before[j], d)
		} else if !draft {
			e.replace(packageClause(before[0]), packageClause(d))
		}
	}
	if e.text == text {
		return text, e.left, nil
	}
	carried, err = c.tidy(text, e.text)
	return carried, e.left, err
}

// tidy mends an edited file's imports and layout. It returns "" if no declaration is left.
func (c change) tidy(original, text string) (string, error) {
	if file, err := gosource.Parse(c.path, text); err != nil || len(file) == 1 {
		return "", err
	}
	text, err := gosource.Reimport(original, text, tree.Module, gosource.Imports(c.after))
	if err != nil {
		return "", err
	}
	formatted, err := format.Source([]byte(text))
	return string(formatted), err
}

// packageClause returns the head of a file without its imports.
func packageClause(head gosource.Decl) gosource.Decl {
	head.Text, _, _ = strings.Cut(head.Text, "\n\nimport ")
	return head
}

// editor changes one copy of a file, a declaration at a time.
type editor struct {
	text  string
	have  gosource.File // the declarations of text
	draft bool
	left  []string
}

func (e *editor) remove(d gosource.Decl) {
	switch i := e.have.Index(d.Names...); {
	case i <= 0:
	case e.have[i].Text == d.Text:
		e.text = gosource.Cut(e.text, d)
		e.have = slices.Delete(e.have, i, i+1)
	default:
		e.left = append(e.left, d.Names[0])
	}
}

// add puts d after the last of the preceding declarations that the copy has.
func (e *editor) add(d gosource.Decl, preceding gosource.File) {
	if e.draft || len(preceding) == 0 {
		return
	}
	if i := e.have.Index(d.Names...); i >= 0 {
		if e.have[i].Text != d.Text {
			e.left = append(e.left, d.Names[0])
		}
		return
	}
	for _, neighbour := range slices.Backward(preceding) {
		if i := e.have.Index(neighbour.Names...); i >= 0 {
			e.swap(e.have[i].Text, e.have[i].Text+"\n\n"+d.Text)
			e.have = slices.Insert(e.have, i+1, d)
			return
		}
	}
}

func (e *editor) replace(before, after gosource.Decl) {
	i := e.have.Index(before.Names...)
	if i < 0 || before.Text == after.Text {
		return
	}
	merged, err := merge(e.have[i].Text+"\n", before.Text+"\n", after.Text+"\n")
	if err != nil {
		e.left = append(e.left, after.Names[0])
		return
	}
	merged = strings.TrimSuffix(merged, "\n")
	e.swap(e.have[i].Text, merged)
	e.have[i] = gosource.Decl{Names: after.Names, Text: merged}
}

// swap replaces whole lines, so that one declaration is not found within another.
func (e *editor) swap(old, text string) {
	e.text = strings.Replace("\n"+e.text, "\n"+old+"\n", "\n"+text+"\n", 1)[1:]
}
