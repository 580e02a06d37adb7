package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// renderPage renders source as docs/page.md in a small repository.
func renderPage(t *testing.T, source string) (*site, string) {
	s := newSite(fstest.MapFS{
		"README.md":     {Data: []byte("# Home\n")},
		"docs/page.md":  {Data: []byte(source)},
		"final/main.go": {Data: []byte("package main // <script>\n")},
		"final/redigo":  {Data: []byte("\x7fELF\x00")},
		".ci/run":       {Data: []byte("true\n")},
	})
	p := &page{URL: "docs/page.html", source: "docs/page.md"}
	require.NoError(t, s.addMarkdown(p))
	require.NoError(t, s.finish())
	return s, string(p.Body)
}

func TestAnchorsAreGitHubs(t *testing.T) {
	_, body := renderPage(t, "# 3. Title\n## Why `c.in` & *not* [this](#again)?\n## Again\n## Again\n")
	for _, id := range []string{"3-title", "why-cin--not-this", "again", "again-1"} {
		assert.Contains(t, body, `id="`+id+`"`)
	}
}

func TestLinksReachPagesSourcesAndFolders(t *testing.T) {
	s, body := renderPage(t, "[a](../README.md#home) [b](..) [c](../final) [d](../final/main.go#L1) [e](../.ci/run)")
	assert.Empty(t, s.problems)
	for _, href := range []string{"index.html#home", "index.html", "source/final/index.html", "source/final/main.go.html#L1", "source/dot-ci/run.html"} {
		assert.Contains(t, body, `href="../`+href+`"`)
	}
	assert.Contains(t, string(s.files["source/final/main.go.html"]), "// &lt;script&gt;")
	assert.NotContains(t, s.files, "source/final/redigo")
}

func TestProblemsAreReported(t *testing.T) {
	for source, problem := range map[string]string{
		"[a](gone.md)":                       "there is no docs/gone.md",
		"[a](../../outside)":                 "inside the repository",
		"[a](/README.md)":                    "must be relative",
		"![a](https://example.com/a.png)":    "fetches nothing from elsewhere",
		"![a](gone.svg)":                     "picture gone.svg",
		"```mermaid\nflowchart TD\na\n```\n": "--diagrams",
	} {
		s, _ := renderPage(t, source)
		require.Len(t, s.problems, 1, source)
		assert.Contains(t, s.problems[0], problem)
	}
}

func TestHighlightKeepsTheText(t *testing.T) {
	const code = "x := `<a>\n\n&`\n\n"
	for _, language := range []string{"go", "sh", "diff", "text", "", "unheard-of"} {
		lines := highlight(language, code)
		assert.Equal(t, "x := `&lt;a&gt;\n\n&amp;`\n", tag.ReplaceAllString(strings.Join(lines, "\n"), ""), language)
	}
}

func TestDiagramsRemovesOnlyUnusedDrawings(t *testing.T) {
	root, used := t.TempDir(), diagramName("flowchart TD\n")
	dir := filepath.Join(root, diagramDir)
	require.NoError(t, os.MkdirAll(dir, 0o755))
	put(t, root, "README.md", "```mermaid\nflowchart TD\n```\n")
	for _, name := range []string{used, diagramName("old"), "logo.svg"} {
		put(t, dir, name, "x")
	}
	require.NoError(t, updateDiagrams(root, io.Discard))
	assert.Equal(t, map[string]string{used: "x", "logo.svg": "x"}, contents(t, dir))
}
