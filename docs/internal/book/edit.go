package book

import (
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
)

// edit is what pasting one block does to a file.
type edit struct {
	path                     string
	created, rewritten       bool
	folded                   bool // it is ready-made code
	added, replaced, deleted gosource.File
	note                     string            // any other instruction
	shown                    gosource.File     // the block's code
	changes                  map[string]string // by name: the changed lines of long declarations, shown in their place
	code                     string            // if not empty, it is shown instead
}

// pasteDecls returns file with the edit's declarations added or replaced.
func (e *edit) pasteDecls(file gosource.File) gosource.File {
	for _, d := range e.shown {
		i := file.Index(d.Names...)
		if i < 0 {
			file = append(file, d)
			e.added = append(e.added, d)
			continue
		}
		if !gosource.SameCode(file[i], d) {
			e.replaced = append(e.replaced, d)
			e.noteChanges(file[i], d)
		}
		file[i] = d
	}
	return file
}

// noteChanges has a long declaration shown as its changed lines, if those are few.
func (e *edit) noteChanges(old, now gosource.Decl) {
	lines := changedLines(old, now)
	if lines == "" || e.code != "" || e.folded {
		return
	}
	if e.changes == nil {
		e.changes = map[string]string{}
	}
	e.changes[now.Names[0]] = lines
}

func (e edit) isChanged(d gosource.Decl) bool {
	return e.changes[d.Names[0]] != ""
}

// setHead makes the edit show the file's head, if that is new or has changed.
func (e *edit) setHead(old, head gosource.Decl) {
	if e.created || !gosource.SameCode(old, head) {
		e.showHead(head)
	}
}

func (e *edit) showHead(head gosource.Decl) {
	e.shown = slices.Insert(slices.Clone(e.shown), 0, head)
	e.replaced = slices.Insert(e.replaced, 0, head)
}

func (e *edit) showsHead() bool {
	return e.shown.Index(gosource.Head) >= 0
}

// String returns the edit as Markdown: its path, its instructions and its code.
func (e edit) String() string {
	title := "**`" + e.path + "`** · " + e.instructions()
	if whole := e.wholeText(); whole != "" {
		title += "\n\n```go\n" + whole + "```"
	}
	if changes := e.changesText(); changes != "" {
		title += "\n\n```diff\n" + changes + "```"
	}
	return title
}

// text returns the Go that the reader sees.
func (e edit) text() string {
	return e.wholeText() + e.changesText()
}

// wholeText returns the Go that the reader can paste as it is.
func (e edit) wholeText() string {
	whole := slices.DeleteFunc(slices.Clone(e.shown), e.isChanged)
	if e.code != "" || len(whole) == 0 {
		return e.code
	}
	return whole.String()
}

func (e edit) changesText() string {
	var all []string
	for _, d := range e.shown {
		if e.isChanged(d) {
			all = append(all, e.changes[d.Names[0]])
		}
	}
	return strings.Join(all, "\n")
}

// instructions tells the reader what to do with the code.
func (e edit) instructions() string {
	if e.rewritten {
		return "replace the whole file"
	}
	if e.created {
		return "new file; if `next` has made it, replace only the declarations shown"
	}
	var steps []string
	replaced := slices.DeleteFunc(slices.Clone(e.replaced), e.isChanged)
	for i, decls := range []gosource.File{replaced, e.added, e.replaced.Without(replaced), e.deleted} {
		var names []string
		for _, d := range decls {
			names = append(names, label(d))
		}
		if names != nil {
			steps = append(steps, []string{"replace ", "add ", "change the marked lines of ", "delete "}[i]+strings.Join(names, ", "))
		}
	}
	if e.note != "" {
		steps = append(steps, e.note)
	}
	if steps == nil {
		return "as it is"
	}
	return strings.Join(steps, "; ")
}

func label(d gosource.Decl) string {
	switch {
	case d.Names[0] == gosource.Head:
		return "the top of the file"
	case len(d.Names) > 1:
		return "the group with `" + d.Names[0] + "`"
	}
	return "`" + d.Names[0] + "`"
}
