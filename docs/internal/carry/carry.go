// Package carry repeats an author's uncommitted change to one chapter's code in
// every later copy of that code.
package carry

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// Report says what Chapter did. Its paths are relative to the repository's root.
type Report struct {
	Changed []string // the files that it wrote or removed
	Left    []string // "path: name", for each declaration that needs a hand
}

// place is a directory that holds copies of the module's files.
type place struct {
	dir    string
	module string // what its imports call the module
	whole  bool   // a step, which has every file
	draft  bool   // its files have only some of their declarations
}

// Chapter carries what differs from the last commit in the chapter's code.
func Chapter(root string, chapter catalog.Chapter) (Report, error) {
	var report Report
	changes, err := uncommitted(root, chapter)
	if err != nil {
		return report, err
	}
	places, err := placesAfter(root, chapter)
	if err != nil {
		return report, err
	}
	for _, p := range places {
		for _, c := range changes {
			if err := report.carry(root, p, c); err != nil {
				return report, fmt.Errorf("%s: %w", path.Join(p.dir, c.path), err)
			}
		}
	}
	return report, nil
}

// placesAfter returns the later chapters' code, and the drafts from this chapter on.
func placesAfter(root string, from catalog.Chapter) ([]place, error) {
	var places []place
	for _, chapter := range catalog.Chapters[from.Number-1:] {
		if chapter != from {
			places = append(places, place{dir: chapter.Code, module: moduleOf(chapter), whole: chapter.IsStep()})
		}
		drafts, err := fs.Glob(os.DirFS(root), fmt.Sprintf("docs/_drafts/%02d/*", chapter.Number))
		if err != nil {
			return nil, err
		}
		for _, dir := range drafts {
			places = append(places, place{dir: dir, module: tree.Module, draft: true})
		}
	}
	return places, nil
}

func moduleOf(chapter catalog.Chapter) string {
	if chapter.IsStep() {
		return "example.com/redigo/" + chapter.Code
	}
	return tree.Module
}

// carry makes one file's change in one place.
func (r *Report) carry(root string, p place, c change) error {
	name := path.Join(p.dir, c.path)
	file := filepath.Join(root, name)
	data, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		if !p.whole || c.before != "" {
			return nil
		}
	} else if err != nil {
		return err
	}
	text := strings.ReplaceAll(string(data), p.module, tree.Module)
	carried, left, err := c.apply(text, p.draft)
	for _, declaration := range left {
		r.Left = append(r.Left, name+": "+declaration)
	}
	if err != nil || carried == text {
		return err
	}
	r.Changed = append(r.Changed, name)
	if carried == "" {
		return os.Remove(file)
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	return os.WriteFile(file, []byte(gosource.Renamed(tree.Tree{c.path: carried}, p.module)[c.path]), 0o644)
}

// uncommitted returns the chapter's Go files that differ from the last commit.
func uncommitted(root string, chapter catalog.Chapter) ([]change, error) {
	edited, err := git(root, "diff", "--name-only", "--no-renames", "--relative", "HEAD", "--", chapter.Code)
	if err != nil {
		return nil, err
	}
	added, err := git(root, "ls-files", "--others", "--exclude-standard", "--", chapter.Code)
	if err != nil {
		return nil, err
	}
	now, err := tree.Step(root, chapter.Number)
	if err != nil {
		return nil, err
	}
	var changes []change
	for name := range strings.FieldsSeq(edited + added) {
		if file := strings.TrimPrefix(name, chapter.Code+"/"); gosource.IsGo(file) {
			changes = append(changes, change{file, committed(root, chapter, file), now[file]})
		}
	}
	return changes, nil
}

// committed returns a file as the chapter had it in the last commit, or "". A
// solution that lacks the file has the one of the chapter before.
func committed(root string, chapter catalog.Chapter, file string) string {
	text, err := git(root, "show", "HEAD:./"+path.Join(chapter.Code, file))
	if err != nil && !chapter.IsStep() {
		return committed(root, catalog.Chapters[chapter.Number-2], file)
	}
	return strings.ReplaceAll(text, moduleOf(chapter), tree.Module)
}
