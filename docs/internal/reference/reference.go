// Package reference writes the list of commands in docs/commands.md.
//
// It reads the command tables as source. Importing final would give the course's
// tool a dependency to download, and a learner starts without any.
package reference

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
)

// Page is the page's path from the repository's root.
const Page = "docs/commands.md"

// The list stands between these. What is before and after it is written by hand.
const (
	listStart = "\n## Commands\n"
	listEnd   = "\n## Differences from Redis\n"
)

// titles has the groups whose own name makes a poor heading.
var titles = map[string]string{
	"generic":     "Keys",
	"string":      "Strings",
	"set":         "Sets",
	"sorted-set":  "Sorted sets",
	"hash":        "Hashes",
	"list":        "Lists",
	"stream":      "Streams",
	"bitmap":      "Bitmaps",
	"hyperloglog": "HyperLogLog",
	"pubsub":      "Pub/sub",
	"bloom":       "Bloom filters",
	"cms":         "Count-min sketches",
}

// Refresh rewrites the page if it is stale, and reports whether it was.
func Refresh(root string) (changed bool, err error) {
	path := filepath.Join(root, Page)
	old, err := os.ReadFile(path)
	if err != nil {
		return false, err
	}
	fresh, err := render(root, string(old))
	if err != nil || fresh == string(old) {
		return false, err
	}
	return true, os.WriteFile(path, []byte(fresh), 0o644)
}

// render returns the page with its list made anew.
func render(root, page string) (string, error) {
	before, rest, _ := strings.Cut(page, listStart)
	_, after, ok := strings.Cut(rest, listEnd)
	if !ok {
		return "", fmt.Errorf("%s needs the heading %q, and later %q", Page, strings.TrimSpace(listStart), strings.TrimSpace(listEnd))
	}
	families, err := finalFamilies(root)
	if err != nil {
		return "", err
	}
	steps, err := firstSteps(root)
	if err != nil {
		return "", err
	}
	var list strings.Builder
	for _, f := range families {
		f.write(&list, steps)
	}
	return before + listStart + list.String() + listEnd + after, nil
}

func finalFamilies(root string) ([]family, error) {
	var all []family
	for _, part := range []struct{ pkg, function string }{{"command", "Families"}, {"engine", "NewCommands"}, {"admin", "commands"}} {
		code, err := parse(filepath.Join(root, "final"), part.pkg)
		if err != nil {
			return nil, err
		}
		families, err := code.families(part.function)
		if err != nil {
			return nil, err
		}
		for _, f := range families {
			all = merge(all, f)
		}
	}
	return all, nil
}

// merge adds f to families. Several packages have commands in one group.
func merge(families []family, f family) []family {
	i := slices.IndexFunc(families, func(other family) bool { return other.group == f.group })
	if i < 0 {
		return append(families, f)
	}
	families[i].rows = append(families[i].rows, f.rows...)
	return families
}

// firstSteps returns, for each command of the steps, the first step that has it.
func firstSteps(root string) (map[string]catalog.Chapter, error) {
	first := map[string]catalog.Chapter{}
	for _, step := range slices.Backward(catalog.Chapters[:catalog.Steps]) {
		code, err := parse(filepath.Join(root, step.Code), "command")
		if err != nil {
			return nil, err
		}
		names, err := code.stepCommands()
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			first[name] = step
		}
	}
	return first, nil
}

// write appends the family's section, with its rows in alphabetical order.
func (f family) write(out *strings.Builder, steps map[string]catalog.Chapter) {
	title := cmp.Or(titles[f.group], strings.ToUpper(f.group[:1])+f.group[1:])
	fmt.Fprintf(out, "\n### %s\n\n| Command | Summary | Step |\n|---|---|---|\n", title)
	cell := strings.NewReplacer("|", `\|`).Replace
	for _, r := range slices.SortedFunc(slices.Values(f.rows), func(a, b row) int { return strings.Compare(a.usage(), b.usage()) }) {
		since := "final"
		if step, ok := steps[r.name]; ok {
			since = fmt.Sprintf("[%d](../%s)", step.Number, step.Text)
		}
		fmt.Fprintf(out, "| `%s` | %s | %s |\n", cell(r.usage()), cell(r.summary), since)
	}
}

// usage returns the command as it is typed.
func (r row) usage() string {
	return strings.TrimSpace(strings.ToUpper(strings.ReplaceAll(r.name, "|", " ")) + " " + r.syntax)
}
