package scaffold

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// maxShown is how many faults or names an error lists.
const maxShown = 8

// learner is somebody's own module.
type learner struct {
	dir   string // where its go.mod stands, or ""
	files tree.Tree
	decls gosource.Module
	typecheck.Result
}

// moduleOf returns the path of a learner's module. An empty folder gets the usual one.
func moduleOf(files tree.Tree) (string, error) {
	module := gosource.ModulePath(files["go.mod"])
	if module == "" && len(files) > 0 {
		return "", errors.New("it has no go.mod that names a module: give the folder at the top of your server")
	}
	return cmp.Or(module, tree.Module), nil
}

// meet parses and checks a learner's module, with the chapter's requirements
// added. It may have type errors.
func (c *chapter) meet(files tree.Tree, dir string) (l *learner, err error) {
	l = &learner{files: withRequirements(files, c.after)}
	if _, onDisk := files["go.mod"]; onDisk {
		l.dir = dir
	}
	if l.decls, err = gosource.ParseModule(l.files); err == nil {
		l.Result, err = typecheck.Check(l.files, l.dir)
	}
	if err != nil {
		return nil, fmt.Errorf("it does not build:\n  %w", err)
	}
	return l, nil
}

// verifyBuilds fails if the server's own code has a fault. Its tests may be broken.
func verifyBuilds(checked typecheck.Result) error {
	var broken []string
	for _, fault := range checked.Faults {
		if !tree.IsTest(fault.Path) {
			broken = append(broken, fault.Err.Error())
		}
	}
	if broken != nil {
		return fmt.Errorf("it does not build:%s", listed(broken))
	}
	return nil
}

// listed returns the first few items, each indented on a new line.
func listed(items []string) string {
	if len(items) > maxShown {
		items = append(items[:maxShown:maxShown], fmt.Sprintf("and %d more", len(items)-maxShown))
	}
	return "\n  " + strings.Join(items, "\n  ")
}

// wasBroken reports whether a declaration had a fault before anything was changed.
func (l *learner) wasBroken(key gosource.Key) bool {
	for _, fault := range l.Faults {
		if fault.Key == key {
			return true
		}
	}
	return false
}

// unwritten returns the functions among tasks that the learner lacks, or has as stubs.
func (l *learner) unwritten(tasks gosource.Module) (names []string) {
	for _, d := range tasks {
		if mine := l.decls.Find(d); mine == nil || unfinished(mine) {
			names = append(names, d.Name+" ("+d.Path+")")
		}
	}
	return names
}

// missingCommands returns the commands whose names stand nowhere in the learner's code as a string.
func (l *learner) missingCommands(commands []string) []string {
	var code strings.Builder
	for _, d := range l.decls.Code() {
		code.WriteString(strings.ToLower(d.Text))
	}
	return slices.DeleteFunc(slices.Clone(commands), func(name string) bool { return strings.Contains(code.String(), `"`+name+`"`) })
}

// landmarks returns the functions by which to tell whether a module has reached the chapter.
func (c *chapter) landmarks() gosource.Module {
	return c.tasks().Native().Where(func(d *gosource.Located) bool { return d.IsFunc() })
}

func (c *chapter) hasStubsIn(l *learner) bool {
	mark := fmt.Sprintf("TODO(chapter %d): ", c.number)
	return slices.ContainsFunc(l.decls.Native(), func(d *gosource.Located) bool { return strings.Contains(d.Text, mark) })
}

// begunBy reports whether the learner has one of the chapter's stubs, or has
// most of its functions. One or two may be helpers of theirs with the same names.
func (c *chapter) begunBy(l *learner) bool {
	landmarks := c.landmarks()
	written := len(landmarks) - len(l.unwritten(landmarks))
	return c.hasStubsIn(l) || (written > 2 && 2*written > len(landmarks))
}

// verifyFinishedBy fails if the learner lacks most of the chapter's functions, unless
// they have none of its stubs and most of its commands. Then they wrote it in another way.
func (c *chapter) verifyFinishedBy(l *learner) error {
	landmarks, earlier := c.landmarks(), commandsOf(c.old)
	commands := slices.DeleteFunc(commandsOf(c.now), func(name string) bool { return slices.Contains(earlier, name) })
	unwritten, missing := l.unwritten(landmarks), l.missingCommands(commands)
	if len(commands) > 0 && 2*len(missing) < len(commands) && !c.hasStubsIn(l) {
		return nil
	}
	if 2*len(unwritten) > len(landmarks) || 2*len(missing) > len(commands) {
		for _, name := range missing {
			unwritten = append(unwritten, "the command "+strings.ToUpper(name))
		}
		return fmt.Errorf("it has not finished chapter %d. These are still to be written:%s", c.number, listed(unwritten))
	}
	return nil
}

// verifyPlace fails if the learner is plainly before the end of the previous
// chapter, or beyond this one.
func (c *chapter) verifyPlace(l *learner) error {
	if c.number < len(catalog.Chapters) {
		following, err := openChapter(c.root, c.number+1, c.module)
		if err != nil {
			return err
		}
		if following.begunBy(l) {
			return fmt.Errorf("it has reached chapter %d already", following.number)
		}
	}
	if c.number == 1 || c.begunBy(l) {
		return nil
	}
	previous, err := openChapter(c.root, c.number-1, c.module)
	if err != nil {
		return err
	}
	return previous.verifyFinishedBy(l)
}
