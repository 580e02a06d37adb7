package skip

import (
	"slices"
	"strings"

	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/typecheck"
)

// EditKind says what is left to the learner.
type EditKind int

// The kinds of Edit.
const (
	Change EditKind = iota // make our change in their own declaration
	Adapt                  // fill a stub from our code, which stands in its comment
	Write                  // add our declaration, with their own names in it
)

// Edit is a part of the chapter that only the learner can put into their server.
type Edit struct {
	Kind   EditKind
	Name   string // ours
	File   string // the learner's, or "" if they have no declaration of that name
	Dir    string // of the package
	About  string // our declaration's comment, by which they can find their own
	Reason string // what our code has that theirs lacks, if the type checker has said
	Hunks  []diff.Hunk
}

// edits returns what the graft could not do, and the learner has not done yet.
func (g *graft) edits(result version) (edits []Edit) {
	for _, it := range g.items {
		if it.now == nil || it.now.Scope.Foreign || (it.action == add && !it.isHelper()) {
			continue
		}
		edit := Edit{Name: it.now.Name, Dir: it.now.Scope.Dir, About: about(it.now), Reason: it.reason}
		has := result.decls.Find(it.now)
		if has != nil {
			edit.File = has.Path
		}
		switch {
		case it.action == stub:
			edit.Kind = Adapt
		case it.old == nil && has == nil:
			edit.Kind, edit.Hunks = Write, diff.Lines("", code(it.now))
		case it.old == nil || gosource.Equivalent(it.old.Decl, it.now.Decl) || g.isDone(it, has, result):
			continue
		default:
			edit.Kind, edit.Hunks = Change, change(it, has)
		}
		edits = append(edits, edit)
	}
	return edits
}

// isDone reports whether the learner's code has the chapter's change to an older declaration.
func (g *graft) isDone(it *item, has *gosource.Located, result version) bool {
	if has != nil && gosource.Equivalent(has.Decl, it.now.Decl) {
		return true
	}
	if !it.now.IsFunc() {
		return has != nil && hasLines(it.now.Text, it.old.Text) && additions(&item{old: it.old, now: it.now, mine: has}) == nil
	}
	// Their function may look quite different. But it must use the same new things.
	var gained []string
	for _, use := range g.after.Uses[it.now.Key] {
		if !slices.ContainsFunc(g.before.Uses[it.old.Key], func(old typecheck.Use) bool { return old.Name == use.Name }) && g.isNew(use) {
			gained = append(gained, use.Name)
		}
	}
	theirs := g.mine.decls.Where(func(d *gosource.Located) bool {
		if has != nil {
			return d.Key == has.Key
		}
		return d.Scope == it.now.Scope && g.after.decls.Find(d) == nil
	})
	return gained != nil && slices.ContainsFunc(theirs, func(d *gosource.Located) bool {
		return !slices.ContainsFunc(gained, func(name string) bool {
			return !slices.ContainsFunc(result.Uses[d.Key], func(use typecheck.Use) bool { return use.Name == name })
		})
	})
}

// isNew reports whether a use is of a declaration or a field that this chapter adds.
func (g *graft) isNew(use typecheck.Use) bool {
	it := g.itemOf(use.Of)
	return it != nil && (it.old == nil || !slices.Contains(words(it.old.Text), use.Name))
}

// hasLines reports whether a struct, a group or a table has every line of part, comments aside.
func hasLines(whole, part string) bool {
	lines := []string{""}
	for line := range strings.Lines(whole) {
		lines = append(lines, strings.Join(words(line), " "))
	}
	for line := range strings.Lines(part) {
		if !slices.Contains(lines, strings.Join(words(line), " ")) {
			return false
		}
	}
	return true
}

// change returns how the chapter changes a declaration. It leaves out the new fields or
// entries that the learner's has by now, or they would add them a second time.
func change(it *item, has *gosource.Located) []diff.Hunk {
	old, now := code(it.old), code(it.now)
	if has == nil || it.now.IsFunc() {
		return diff.Lines(old, now)
	}
	missing := additions(&item{old: it.old, now: it.now, mine: has})
	for _, line := range additions(&item{old: it.old, now: it.now, mine: it.old}) {
		if !slices.Contains(missing, line) {
			now = strings.Replace(now, line, "", 1)
		}
	}
	return diff.Lines(emptyLines.ReplaceAllString(old, "\n"), emptyLines.ReplaceAllString(now, "\n"))
}

// about returns a declaration's comment, on one line.
func about(d *gosource.Located) string {
	text := strings.TrimSuffix(d.Text+"\n", code(d))
	return strings.Join(strings.Fields(strings.ReplaceAll(text, "//", "")), " ")
}

// code returns a declaration without the comment above it.
func code(d *gosource.Located) string {
	text := d.Text + "\n"
	for strings.HasPrefix(text, "//") {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}
