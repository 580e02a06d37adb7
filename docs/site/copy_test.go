package main

import (
	"go/parser"
	"go/token"
	"html"
	"io/fs"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/testenv"
)

var (
	boxHTML     = regexp.MustCompile(`(?s)<div class="code"(?: data-label="([^"]*)")?(?: data-copy="([^"]*)")?><pre[^>]*><code>(.*?)</code>`)
	commandHTML = regexp.MustCompile(`<span class="typed" data-label="Copy">(.*?)</span>`)
	outputHTML  = regexp.MustCompile(`<span class="output">(.*?)</span>`)
	// redisLine matches a command as the course types it into redis-cli.
	redisLine = regexp.MustCompile(`^[A-Z][A-Z._]+( |$)`)
)

// TestEveryCopyButtonGivesTextThatWorks reads the pages as copy.js does.
func TestEveryCopyButtonGivesTextThatWorks(t *testing.T) {
	testenv.Slow(t)
	s, tried := course(t), map[string]int{}
	for _, p := range s.pages {
		body, buttons := string(p.Body), 0
		for _, m := range commandHTML.FindAllStringSubmatch(body, -1) {
			checkRedisLine(t, html.UnescapeString(m[1]))
			tried["redis-cli"]++
			buttons++
		}
		for _, m := range boxHTML.FindAllStringSubmatch(body, -1) {
			label, text := html.UnescapeString(m[1]), html.UnescapeString(m[2])
			if label == "" {
				assert.NotContains(t, m[3], `class="added"`, "a diff in %s copies nothing", p.URL)
				continue
			}
			if text == "" {
				text = html.UnescapeString(tag.ReplaceAllString(m[3], ""))
			}
			switch {
			case label == forShell:
				checkShell(t, text, m[3])
			case label == "Copy the file":
				file, err := fs.ReadFile(s.repo, p.Title)
				require.NoError(t, err)
				assert.Equal(t, strings.TrimSuffix(string(file), "\n"), strings.TrimSuffix(text, "\n"), p.URL)
			case p.source == "docs/operations.md" && regexp.MustCompile(`^(user|replace) .*$`).MatchString(text):
				// One line for an ACL file or for go.mod.
			default:
				assert.True(t, isGo(text), "%s: %q gives\n%s", p.URL, label, text)
			}
			tried[label]++
			buttons++
		}
		assert.Equal(t, strings.Count(body, ` data-label="`), buttons, "%s has a button that was not tried", p.URL)
	}
	t.Log(tried)
	for _, kind := range []string{"redis-cli", forShell, "Copy", "Copy the file", pasteLabel(book.Declaration), pasteLabel(book.NewFile)} {
		assert.NotZero(t, tried[kind], kind)
	}
}

// isGo reports whether text is a file, declarations, or entries of the command table.
func isGo(text string) bool {
	for _, file := range []string{text, "package p\n" + text, "package p\nvar _ = T{\n" + text + "\n}"} {
		if _, err := parser.ParseFile(token.NewFileSet(), "", file, 0); err == nil {
			return strings.TrimSpace(text) != ""
		}
	}
	return false
}

func checkRedisLine(t *testing.T, line string) {
	assert.Regexp(t, `^[A-Za-z.]+( |$)`, line)
	assert.NotRegexp(t, `^(go|nc|printf|sleep|kill|cat|ls) |\n|\s#\s`, line)
}

// checkShell checks the text that a box copies, given the box's HTML.
func checkShell(t *testing.T, text, shown string) {
	// Not sh: the course is for bash and zsh, and a chapter uses their `time (…)`.
	out, err := exec.CommandContext(t.Context(), "bash", "-n", "-c", text).CombinedOutput()
	assert.NoError(t, err, "%s\n%s", text, out)
	lines := strings.Split(text, "\n")
	for _, line := range lines {
		assert.NotRegexp(t, prompt, line)
		assert.NotRegexp(t, redisLine, line)
	}
	for _, m := range outputHTML.FindAllStringSubmatch(shown, -1) {
		assert.NotContains(t, lines, html.UnescapeString(m[1]))
	}
}

func TestTranscriptsKeepTheShellAndRedisCLIApart(t *testing.T) {
	boxes := console("$ echo a \\\n  b\n$5\n127.0.0.1:6379[1](TX)> SPOP s  # order varies\n<b>\n$ ls\n$ pwd\n")
	require.Len(t, boxes, 3)
	assert.Equal(t, []string{"echo a \\\n  b", "", "ls\npwd"}, []string{boxes[0].copy, boxes[1].copy, boxes[2].copy})
	assert.Empty(t, boxes[1].label)
	assert.Equal(t, "SPOP s", commandHTML.FindStringSubmatch(boxes[1].lines[0])[1])
	assert.Equal(t, `<span class="output">&lt;b&gt;</span>`, boxes[1].lines[1])
}

func TestOutputHasNoCopyButton(t *testing.T) {
	for _, language := range []string{"text", "console", "diff"} {
		assert.NotContains(t, codeBlock(language, "+OK\n"), "data-label", language)
	}
}
