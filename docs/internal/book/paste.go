package book

import (
	"maps"
	"slices"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/patch"
)

// Paste is the Go that a reader can paste instead of following a diff by hand.
type Paste struct {
	Path string
	Kind PasteKind
	Code string
}

// PasteKind says what the code of a Paste is, in words for the reader.
type PasteKind string

// A declaration takes the place of the one with its name, if there is one. So does an entry.
const (
	NewFile      PasteKind = "the new file"
	Declaration  PasteKind = "the whole declaration"
	Declarations PasteKind = "the whole declarations"
	TableEntries PasteKind = "the table's new entries"
)

// Pastes returns the Go for each generated diff, by the index in Lines of its opening fence.
func (l *Lesson) Pastes() (map[int]Paste, error) {
	_, edits, err := l.typeAlong(len(l.Blocks))
	if err != nil {
		return nil, err
	}
	byLine := map[int]Paste{}
	for i, b := range l.Blocks {
		var pastes []Paste
		switch e := edits[i]; {
		case b.Kind == "solution":
			if pastes, err = l.exercisePastes(); err != nil {
				return nil, err
			}
		case e.changesText() != "":
			changed := slices.DeleteFunc(slices.Clone(e.shown), func(d gosource.Decl) bool { return !e.isChanged(d) })
			pastes = []Paste{declarationsPaste(e.path, changed)}
		}
		fences := l.diffFences(b)
		if len(fences) != len(pastes) {
			return nil, l.errorf(b, "this block is stale: run go run ./docs/course refresh")
		}
		for j, line := range fences {
			byLine[line] = pastes[j]
		}
	}
	return byLine, nil
}

// diffFences returns the lines of a block that open a diff.
func (p *Page) diffFences(b Block) (lines []int) {
	for i, line := range p.Body(b) {
		if line == "```diff" {
			lines = append(lines, b.From+i)
		}
	}
	return lines
}

// exercisePastes returns a Paste for each file of the exercise's solution.
func (l *Lesson) exercisePastes() (pastes []Paste, err error) {
	solution, _, err := l.Exercise()
	if err != nil {
		return nil, err
	}
	solved, err := patch.Apply(l.after, solution)
	if err != nil {
		return nil, err
	}
	for _, f := range solution {
		paste, err := filePaste(f.Path, l.after[f.Path], solved[f.Path])
		if err != nil {
			return nil, err
		}
		pastes = append(pastes, paste)
	}
	return pastes, nil
}

// filePaste returns what is new or different in a file.
func filePaste(path, before, after string) (Paste, error) {
	if before == "" {
		return Paste{path, NewFile, after}, nil
	}
	old, err := gosource.Parse(path, before)
	if err != nil {
		return Paste{}, err
	}
	now, err := gosource.Parse(path, after)
	if err != nil {
		return Paste{}, err
	}
	changed := slices.DeleteFunc(now, func(d gosource.Decl) bool {
		i := old.Index(d.Names...)
		return i >= 0 && old[i].Text == d.Text
	})
	if path != tablePath || len(changed) != 1 || changed[0].Names[0] != tableName {
		return declarationsPaste(path, changed), nil
	}
	// Our whole table would name commands from chapters that the reader has skipped.
	had, fresh := entries(before), entries(after)
	maps.DeleteFunc(fresh, func(name, value string) bool { return had[name] == value })
	var e edit
	_, err = e.pasteEntries(old, after, slices.Sorted(maps.Keys(fresh)))
	return Paste{path, TableEntries, e.shown.String()}, err
}

func declarationsPaste(path string, decls gosource.File) Paste {
	if len(decls) == 1 {
		return Paste{path, Declaration, decls.String()}
	}
	return Paste{path, Declarations, decls.String()}
}
