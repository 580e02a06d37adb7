package skip

import (
	"cmp"
	"fmt"
	"go/format"
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

var (
	word       = regexp.MustCompile(`\w+`)
	comment    = regexp.MustCompile(`(?m)\s*//.*$`)
	emptyLines = regexp.MustCompile(`\n{2,}`)
	// member matches a line of a struct, a group or a table, and captures its name or key.
	member = regexp.MustCompile(`^\t("[^"]*"|\w+)`)
	// panicOnly matches the body of a stub that `next` has written.
	panicOnly = regexp.MustCompile(`^(return func.*\{\s*)?panic\("TODO\(chapter \d+\): [^"]*"\)\s*\}?$`)
)

func words(text string) []string {
	return word.FindAllString(withoutComments(text), -1)
}

func withoutComments(text string) string {
	return strings.TrimSpace(comment.ReplaceAllString(text, ""))
}

// additions returns the lines that the chapter adds to a struct, a group of constants
// or a table, and that the learner's lacks.
func additions(it *item) (lines []string) {
	if it.old == nil || it.now.IsFunc() || closingLine(it.mine.Text) < 0 {
		return nil
	}
	var had []string
	for line := range strings.Lines(it.old.Text + "\n" + it.mine.Text) {
		name, _, _ := strings.Cut(withoutComments(line), ":")
		had = append(had, strings.FieldsFunc(name, func(r rune) bool { return r == ',' || r == ' ' })...)
	}
	for line := range strings.Lines(it.now.Text) {
		if m := member.FindStringSubmatch(line); m != nil && !slices.Contains(had, m[1]) {
			lines = append(lines, line)
		}
	}
	return lines
}

// closingLine returns where the line starts that closes a declaration of several lines, or -1.
func closingLine(text string) int {
	return max(strings.LastIndex(text, "\n}"), strings.LastIndex(text, "\n)"))
}

// isStub reports whether the learner has only a stub of ours, with nothing of their own in it.
func (g *graft) isStub(it *item) bool {
	body, ok := it.mine.Body()
	return ok && it.now.IsFunc() && (panicOnly.MatchString(strings.TrimSpace(body)) || it.mine.Text == g.stubOf(it))
}

// isOutline reports whether the learner has a new type of ours as `next` writes it: with
// only some of our fields, and none of their own.
func isOutline(it *item) bool {
	return it.old == nil && !it.now.IsFunc() && hasLines(it.now.Text, it.mine.Text)
}

// stubOf returns a function that has our body in a comment.
func (g *graft) stubOf(it *item) string {
	body, _ := it.now.Body()
	todo := fmt.Sprintf("TODO(chapter %d): write %s in %s", g.chapter, it.now.Name, cmp.Or(it.mine, it.now).Path)
	body = fmt.Sprintf("\t// Ours, in which you have to put your own names:\n\t//%s\n\tpanic(%q)",
		strings.ReplaceAll("\n\t"+body, "\n\t", "\n\t// "), todo)
	return formatted(it.now.WithBody(body).Text)
}

func formatted(decl string) string {
	text, err := format.Source([]byte(decl))
	if err != nil {
		return decl // the type checker says what is wrong with it
	}
	return string(text)
}

// textOf returns what an item's declaration is to be.
func (g *graft) textOf(it *item) string {
	switch it.action {
	case stub:
		return g.stubOf(it)
	case extend:
		end := closingLine(it.mine.Text) + 1
		return formatted(it.mine.Text[:end] + "\n" + strings.Join(additions(it), "") + it.mine.Text[end:])
	}
	return it.now.Text
}

// write returns the learner's files with every item's action done.
func (g *graft) write() (tree.Tree, error) {
	files, imports := maps.Clone(g.mine.files), map[string][]gosource.Import{}
	for _, it := range g.items {
		switch it.action {
		case leave:
		case discard:
			files[it.mine.Path] = gosource.Cut(files[it.mine.Path], it.mine.Decl)
			imports[it.mine.Path] = append(imports[it.mine.Path], gosource.Imports(g.before.files[it.old.Path])...)
		default:
			path := g.put(files, it)
			imports[path] = append(imports[path], gosource.Imports(g.after.files[it.now.Path])...)
		}
	}
	for path, candidates := range imports {
		text, err := gosource.Reimport(g.original(path, files[path]), files[path], g.module, candidates)
		if err != nil {
			return nil, err
		}
		files[path] = text
		if file, err := gosource.Parse(path, text); err == nil && len(file) == 1 && !strings.Contains(text, "//") {
			delete(files, path) // all that it held was obsolete
		}
	}
	return files, nil
}

// original returns a file as it was before the graft. For a new file, that is as it is now.
func (g *graft) original(path, now string) string {
	if text := g.mine.files[path]; text != "" {
		return text
	}
	return now
}

// put writes an item into its file, and returns that file's path.
func (g *graft) put(files tree.Tree, it *item) string {
	if it.mine != nil {
		files[it.mine.Path] = strings.Replace(files[it.mine.Path], "\n"+it.mine.Text, "\n"+g.textOf(it), 1)
		return it.mine.Path
	}
	path := it.now.Path
	if files[path] == "" {
		file, _ := gosource.Parse(path, g.after.files[path]) // newVersion has parsed it
		head, _, _ := strings.Cut(file[0].Text, "\n\nimport ")
		files[path] = head + "\n"
	}
	files[path] = strings.TrimSuffix(files[path], "\n") + "\n\n" + g.textOf(it) + "\n"
	return path
}
