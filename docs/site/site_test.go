package main

import (
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/site/player"
)

var (
	reference   = regexp.MustCompile(`\s(?:href|xlink:href|src|srcset|poster|action)=["']([^"']*)`)
	idAttribute = regexp.MustCompile(`\sid="([^"]*)"`)
	// elsewhere matches the ways in which a style sheet, a drawing or a script names another host.
	elsewhere = regexp.MustCompile("(?i)@import|(url\\(|[\"'`])\\s*(https?:|wss?:)?//\\w")
	namespace = regexp.MustCompile(`xmlns(:\w+)?="[^"]*"`)
)

var buildOnce = sync.OnceValues(func() (*site, error) {
	root, err := catalog.Root()
	if err != nil {
		return nil, err
	}
	s, err := build(root)
	if err != nil {
		return nil, err
	}
	return s, s.addNotFound("/redigo")
})

// course returns the real site.
func course(t *testing.T) *site {
	testenv.Slow(t)
	s, err := buildOnce()
	require.NoError(t, err)
	return s
}

func TestEveryPageIsBuiltWithoutProblems(t *testing.T) {
	s := course(t)
	assert.Empty(t, s.problems)
	sources, err := markdownFiles(s.repo)
	require.NoError(t, err)
	assert.Greater(t, len(sources), len(catalog.Chapters))
	for _, source := range sources {
		assert.True(t, strings.Contains(string(s.files["index.html"]), `href="`+markdownURL(source)+`"`), "no way to %s", source)
	}
}

func TestLinksResolveAndNothingComesFromElsewhere(t *testing.T) {
	s := course(t)
	tags, ids := map[string][]string{}, map[string]bool{}
	for _, p := range s.pages {
		tags[p.URL] = tag.FindAllString(string(s.files[p.URL]), -1)
		for _, element := range tags[p.URL] {
			if !strings.Contains(element, ` id="`) {
				continue
			}
			id := p.URL + "#" + html.UnescapeString(idAttribute.FindStringSubmatch(element)[1])
			assert.False(t, ids[id], "%s is there twice", id)
			ids[id] = true
		}
	}
	followed := 0
	follow := func(from, target string, clicked bool) {
		link, err := url.Parse(target)
		require.NoError(t, err)
		if link.Scheme != "" || link.Host != "" || path.IsAbs(link.Path) {
			assert.True(t, clicked && link.Scheme != "", "%s fetches or depends on %s", from, target)
			return
		}
		file := from
		if link.Path != "" {
			file = path.Join(path.Dir(from), link.Path)
		}
		_, found := s.files[file]
		assert.True(t, found && (link.Fragment == "" || ids[file+"#"+link.Fragment]), "%s links to %s", from, target)
		followed++
	}
	for from, elements := range tags {
		for _, element := range elements {
			if strings.HasPrefix(element, "</") || strings.HasPrefix(element, "<span") {
				continue
			}
			for _, m := range reference.FindAllStringSubmatch(element, -1) {
				follow(from, html.UnescapeString(m[1]), strings.HasPrefix(element, "<a "))
			}
		}
	}
	for _, section := range s.index {
		follow("index.html", section.URL, false)
	}
	assert.Greater(t, followed, len(s.pages))
}

func TestAssetsNameNoOtherHost(t *testing.T) {
	for name, data := range course(t).files {
		if ext := path.Ext(name); name != "assets/search-index.js" && (ext == ".css" || ext == ".js" || ext == ".svg") {
			assert.Empty(t, elsewhere.FindString(namespace.ReplaceAllString(string(data), "")), name)
		}
	}
}

func TestEveryDiagramIsDrawnAndNoOther(t *testing.T) {
	root := testenv.Root(t)
	blocks, err := mermaidBlocks(os.DirFS(root))
	require.NoError(t, err)
	require.NotEmpty(t, blocks)
	const advice = "run go run ./docs/site --diagrams"
	for name, block := range blocks {
		assert.FileExists(t, filepath.Join(root, diagramDir, name), "for %s: %s", block.Page, advice)
	}
	drawings, err := filepath.Glob(filepath.Join(root, diagramDir, "*.svg"))
	require.NoError(t, err)
	assert.Len(t, drawings, len(blocks), advice)
}

func TestEachChapterLinksToItsDiff(t *testing.T) {
	s := course(t)
	for _, c := range catalog.Chapters {
		chapter := &page{URL: markdownURL(c.Text)}
		assert.True(t, strings.Contains(string(s.files[chapter.URL]), `"`+chapter.href(diffURL(chapter))+`"`), c.Code)
		changes, err := diff.Step(testenv.Root(t), c.Number)
		require.NoError(t, err)
		added, removed := 0, 0
		for _, change := range changes {
			added, removed = added+change.Count(diff.Added), removed+change.Count(diff.Removed)
		}
		page := string(s.files[diffURL(chapter)])
		assert.Equal(t, added, strings.Count(page, `<span class="plus"`), c.Code)
		assert.Equal(t, removed, strings.Count(page, `<span class="minus"`), c.Code)
	}
}

func TestPlayersStandBeforeTheFirstCheckpoint(t *testing.T) {
	var chapters []int
	for _, p := range course(t).pages {
		if before, after, found := strings.Cut(string(p.Body), `<figure class="player"`); found {
			chapters = append(chapters, p.Chapter)
			assert.False(t, strings.Contains(before, `id="checkpoint`), p.URL)
			assert.Equal(t, p.Chapter != 0, strings.Contains(after, "</figure>\n<h2 id=\"checkpoint-1"), p.URL)
		}
	}
	assert.Equal(t, []int{0, 2, 3, 5, 18}, chapters, "0 is the front page")
}

// TestBrowser runs testdata/browser.js on the site, both served under a
// sub-path, as GitHub Pages does, and opened from files.
func TestBrowser(t *testing.T) {
	testenv.Slow(t)
	browser, err := findBrowser("testdata")
	if err != nil {
		testenv.Missing(t, err.Error())
	}
	s, dir := course(t), t.TempDir()
	require.NoError(t, write(s.files, dir))
	put(t, dir, "failed-round.html", failedRound())
	server := httptest.NewServer(http.StripPrefix("/redigo", s.files))
	defer server.Close()
	// All of the prose, and one each of the diffs, the folders and the sources of a language.
	var pages []string
	seen := map[string]bool{}
	for _, p := range s.pages {
		kind := path.Base(p.URL)
		if ext := path.Ext(strings.TrimSuffix(kind, ".html")); ext != "" {
			kind = ext
		}
		if !p.Wide || !seen[kind] {
			pages = append(pages, p.URL)
		}
		seen[kind] = seen[kind] || p.Wide
	}

	// Looking at the scripts makes go test drop a cached result when they change.
	scripts, err := filepath.Glob("testdata/*.js")
	require.NoError(t, err)
	for _, script := range scripts {
		require.FileExists(t, script)
	}
	cmd := exec.CommandContext(t.Context(), "node", "--test-reporter=tap", "testdata/browser.js", browser, server.URL+"/redigo/", dir)
	cmd.Args = append(cmd.Args, pages...)
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Regexp(t, `# pass [1-9]\d*\n# fail 0\n`, string(out))
}

// failedRound returns a page such as the course's chaos command writes, with markup wherever a server's bytes can be.
func failedRound() string {
	text := "</script><!--<img src=x>" + strings.Repeat("w", 80)
	state := &player.ChaosState{
		After: 1,
		Keys:  player.Keys{"k": {"tea", text}},
		Files: []player.File{{Name: text, Size: 30, Durable: 10}},
		Held:  new(31),
	}
	return player.Page("Seed 7", "</script>", []player.Frame{
		{Chaos: &player.ChaosView{Client: "A", Command: "SADD k tea", Reply: text, State: state}},
		{Chaos: &player.ChaosView{Fault: "a power cut", State: state}},
		{Verdict: &player.VerdictView{
			Problem: text, Key: "k", Wanted: state.Keys, Seen: player.Keys{"k": {text, "milk"}}, LastWords: text,
			Causes: []player.Cause{{Mistake: "No sync.", Heading: "Sync", Path: "docs/sync.md"}},
		}},
	})
}
