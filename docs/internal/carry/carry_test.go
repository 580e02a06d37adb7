package carry

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/tree"
)

const (
	head   = "package p\n"
	oldF   = "\nfunc f() {\n\tprintln(1)\n\tprintln(2)\n\tprintln(3)\n}\n"
	newF   = "\nfunc f() {\n\tresp.Say(1)\n\tprintln(2)\n\tprintln(3)\n}\n"
	gone   = "\nfunc gone() { os.Exit(1) }\n"
	added  = "\nfunc added() {}\n"
	own    = "\nfunc own() {}\n"
	before = head + "\nimport \"os\"\n" + oldF + gone
	newTop = head + "\nimport \"myredis/resp\"\n"
	after  = newTop + newF + added
)

func TestAChangeReachesEveryLaterCopy(t *testing.T) {
	inStep := func(step, text string) string { return strings.ReplaceAll(text, "myredis", "example.com/redigo/"+step) }
	lastLine := strings.NewReplacer("(3)", "(4)").Replace
	firstLine := strings.NewReplacer("println(1)", "println(0)").Replace
	root := committedTree(t, tree.Tree{
		"step04-commands/p.go":                   before,
		"step05-expiry/go.mod":                   "module example.com/redigo/step05-expiry\n",
		"step05-expiry/p.go":                     before,
		"step06-sets/p.go":                       before + own,
		"docs/_solutions/07-real-clients/p.go":   lastLine(before),
		"docs/_solutions/08-hash-table/p.go":     head + firstLine(oldF) + added,
		"docs/_drafts/07/first/p.go":             head + oldF,
		"docs/_solutions/09-sorted-sets/else.go": head + oldF,
	})
	require.NoError(t, os.WriteFile(filepath.Join(root, "step05-expiry/p.go"), []byte(inStep("step05-expiry", after)), 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(root, "step05-expiry/new.go"), []byte(head+own), 0o644))

	report, err := Chapter(root, catalog.Chapters[4])
	require.NoError(t, err)
	assert.Equal(t, []string{"docs/_solutions/08-hash-table/p.go: f"}, report.Left)
	assert.Len(t, report.Changed, 4)
	for name, want := range map[string]string{
		"step04-commands/p.go":                   before,
		"step06-sets/p.go":                       inStep("step06-sets", after+own),
		"step06-sets/new.go":                     head + own,
		"docs/_solutions/07-real-clients/p.go":   lastLine(after),
		"docs/_solutions/08-hash-table/p.go":     head + firstLine(oldF) + added,
		"docs/_drafts/07/first/p.go":             newTop + newF,
		"docs/_solutions/09-sorted-sets/else.go": head + oldF,
	} {
		got, err := os.ReadFile(filepath.Join(root, name))
		require.NoError(t, err)
		assert.Equal(t, want, string(got), name)
	}

	report, err = Chapter(root, catalog.Chapters[4])
	require.NoError(t, err)
	assert.Empty(t, report.Changed, "a second run")
}

func TestAFileThatASolutionTakesOverIsComparedWithTheChapterBefore(t *testing.T) {
	root := committedTree(t, tree.Tree{
		"step06-sets/go.mod":                   "module example.com/redigo/step06-sets\n",
		"step06-sets/p.go":                     before,
		"docs/_solutions/07-real-clients/q.go": head,
		"docs/_solutions/08-hash-table/p.go":   before + own,
	})
	require.NoError(t, os.WriteFile(filepath.Join(root, "docs/_solutions/07-real-clients/p.go"), []byte(after), 0o644))
	_, err := Chapter(root, catalog.Chapters[6])
	require.NoError(t, err)
	got, err := os.ReadFile(filepath.Join(root, "docs/_solutions/08-hash-table/p.go"))
	require.NoError(t, err)
	assert.Equal(t, after+own, string(got))
}

func committedTree(t *testing.T, files tree.Tree) string {
	root := t.TempDir()
	require.NoError(t, files.Write(root))
	for _, args := range []string{"init", "add .", "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -m start"} {
		_, err := git(root, strings.Fields(args)...)
		require.NoError(t, err)
	}
	return root
}
