// Package bugs plants realistic mistakes in the chapters' solutions. Learners
// diagnose them, and they test the checker.
//
// Each is a file in patches/: a "Step:" line with the chapter's number, a
// "Symptom:" line and a diff. Its name and symptom say what a user would notice,
// not what is wrong, and the diff also takes out any comment that would give
// that away. Further lines say how the checker must catch it: they are the same
// as a mutation's, which mutation_test.go describes.
package bugs

import (
	"cmp"
	"embed"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/tree"
)

//go:embed patches/*.patch
var patches embed.FS

// Bug is one mistake in one chapter's solution.
type Bug struct {
	Name    string
	Step    int // the chapter's number
	Symptom string
	files   []patch.File
}

// All returns the bugs, in the order of their chapters.
func All() ([]Bug, error) {
	entries, err := patches.ReadDir("patches")
	if err != nil {
		return nil, err
	}
	all := make([]Bug, len(entries))
	for i, entry := range entries {
		if all[i], err = read(entry.Name()); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(all, func(a, b Bug) int { return cmp.Compare(a.Step, b.Step) })
	return all, nil
}

func read(file string) (Bug, error) {
	data, err := patches.ReadFile("patches/" + file)
	if err != nil {
		return Bug{}, err
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	step, _ := strconv.Atoi(field(text, "Step"))
	bug := Bug{strings.TrimSuffix(file, ".patch"), step, field(text, "Symptom"), patch.Parse(text)}
	if step < 1 || step > len(catalog.Chapters) || bug.Symptom == "" || len(bug.files) == 0 {
		return Bug{}, fmt.Errorf("%s needs a step, a symptom and a diff", file)
	}
	return bug, nil
}

// field returns the rest of the line that starts with name and a colon.
func field(text, name string) string {
	_, rest, _ := strings.Cut("\n"+text, "\n"+name+": ")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

// Find returns the bug with the given name.
func Find(name string) (Bug, error) {
	all, err := All()
	if err != nil {
		return Bug{}, err
	}
	i := slices.IndexFunc(all, func(b Bug) bool { return b.Name == name })
	if i < 0 {
		return Bug{}, fmt.Errorf(`there is no bug %q: see "bug list"`, name)
	}
	return all[i], nil
}

// Plant returns the broken server, with its symptom in README.md. The tests
// are left out: the name of the one that fails would be the answer.
func (b Bug) Plant(root string) (tree.Tree, error) {
	step, err := tree.Step(root, b.Step)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(step, func(path, _ string) bool { return tree.IsTest(path) })
	broken, err := patch.Apply(step, b.files)
	if err != nil {
		return nil, fmt.Errorf("cannot plant %s in chapter %d: %w", b.Name, b.Step, err)
	}
	broken["README.md"] = fmt.Sprintf(readme, b.Name, b.Symptom, b.Step)
	return broken, nil
}

// IsPlanted reports whether dir holds a planted bug, by the README that Plant gave it.
func IsPlanted(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "README.md"))
	return err == nil && strings.Contains(string(text), oneMistake)
}

const oneMistake = ", with one mistake in it. Reproduce the"

const readme = `# %s

%s

This is the server of Redigo's chapter %[3]d` + oneMistake + `
symptom, find the mistake and mend it. Then run the checker from your clone of
Redigo. If you run it earlier, it shows what goes wrong, but not why. If you are
stuck, add --causes.

    go run ./docs/course check %[3]d THIS_FOLDER
`
