package scaffold

import (
	"fmt"
	"maps"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// addition is a declaration of the solution's, on its way into the learner's module.
type addition struct {
	from    *gosource.Located
	to      string // the learner's file
	decl    gosource.Decl
	imports []gosource.Import // that it may need, besides those of its file in the solution
	stub    bool
}

func (a addition) key() gosource.Key {
	return gosource.Key{Path: a.to, Name: a.from.Name}
}

// form returns the text with which a declaration is added, and any further imports for it.
type form func(*gosource.Located) (gosource.Decl, []gosource.Import)

func asItIs(d *gosource.Located) (gosource.Decl, []gosource.Import) {
	return d.Decl, nil
}

// additions gives each declaration a place among the learner's files, and makes a
// stub of it if its body is theirs to write.
func (c *chapter) additions(decls gosource.Module, files tree.Tree, have gosource.Module, formOf form) ([]addition, error) {
	var all []addition
	places := map[string]string{}
	for _, d := range decls {
		if places[d.Path] == "" {
			places[d.Path] = c.placeFor(d, files, have)
		}
		a := addition{from: d, to: places[d.Path], stub: c.leftToLearner(d)}
		a.decl, a.imports = formOf(d)
		if a.stub {
			var err error
			if a.decl, err = c.standIn(&gosource.Located{Decl: a.decl, Key: d.Key, Scope: d.Scope}, Hole{a.to, d.Name, Write}); err != nil {
				return nil, err
			}
		}
		all = append(all, a)
	}
	return all, nil
}

// placeFor returns the learner's file for d: the one with the name of ours, or
// the one that they have renamed ours to, or else a new one.
func (c *chapter) placeFor(d *gosource.Located, files tree.Tree, have gosource.Module) string {
	fits := func(path string) bool { return gosource.ScopeOf(path, files[path]) == d.Scope }
	if files[d.Path] != "" && fits(d.Path) {
		return d.Path
	}
	if renamed := c.counterpart(d.Path, have); renamed != "" && fits(renamed) {
		return renamed
	}
	path := d.Path
	for i := 2; files[path] != "" && !fits(path); i++ {
		path = numbered(d.Path, i)
	}
	return path
}

// numbered puts n into a file's name, before the suffixes that the go command reads.
func numbered(path string, n int) string {
	name := strings.LastIndex(path, "/") + 1
	end := name + strings.IndexAny(path[name:], "_.")
	return fmt.Sprint(path[:end], n, path[end:])
}

// counterpart returns the learner's file that has most of the declarations of ours, or "".
func (c *chapter) counterpart(path string, have gosource.Module) (best string) {
	votes := map[string]int{}
	for _, d := range c.now {
		if d.Path != path {
			continue
		}
		mine, old := have.Find(d), c.old.Find(d)
		if mine == nil || tree.IsTest(mine.Path) != tree.IsTest(path) || (old != nil && old.Path != path) {
			continue
		}
		votes[mine.Path]++
		if votes[mine.Path] > votes[best] {
			best = mine.Path
		}
	}
	return best
}

// withAdditions returns files with each addition at the end of its file.
func (c *chapter) withAdditions(files tree.Tree, additions []addition) (tree.Tree, error) {
	files = maps.Clone(files)
	decls, imports, source := map[string][]gosource.Decl{}, map[string][]gosource.Import{}, map[string]string{}
	for _, a := range additions {
		decls[a.to] = append(decls[a.to], a.decl)
		imports[a.to] = append(imports[a.to], a.imports...)
		if source[a.to] != c.after[a.from.Path] {
			source[a.to] = c.after[a.from.Path]
			imports[a.to] = append(imports[a.to], gosource.Imports(source[a.to])...)
		}
	}
	for path := range decls {
		var err error
		if files[path] == "" {
			files[path], err = gosource.Assemble(source[path], c.module, decls[path], imports[path])
		} else {
			files[path], err = gosource.Edit(files[path], c.module, nil, decls[path], imports[path])
		}
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// without returns the learner's files without some declarations of ours. A file
// in which nothing of theirs is left goes too.
func (c *chapter) without(l *learner, gone gosource.Module, h *history) (tree.Tree, error) {
	files := maps.Clone(l.files)
	decls := map[string][]gosource.Decl{}
	for _, d := range gone {
		decls[d.Path] = append(decls[d.Path], d.Decl)
	}
	for path := range decls {
		text, err := gosource.Edit(files[path], c.module, decls[path], nil, nil)
		if err != nil {
			return nil, err
		}
		files[path] = text
		all := l.decls.Where(func(d *gosource.Located) bool { return d.Path == path })
		if len(all) == len(decls[path]) && h.wroteComments(text) {
			delete(files, path)
		}
	}
	return files, nil
}
