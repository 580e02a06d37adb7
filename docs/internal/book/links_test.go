package book

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

var (
	link     = regexp.MustCompile(`\]\(([^) ]+)\)|(?m)^\[[^]]+\]: (\S+)`)
	codeSpan = regexp.MustCompile("`[^`\n]*`")
	// redisSource matches a link to a file or directory of Redis, and captures its ref.
	redisSource = regexp.MustCompile(`(?:github\.com/(?:redis|antirez)/redis/(?:blob|tree|raw|blame)|githubusercontent\.com/(?:redis|antirez)/redis)/([^/)\s]+)`)
)

// redisTag is the release of Redis that the pages describe.
const redisTag = "7.0.15"

func TestLinksResolve(t *testing.T) {
	root, followed := testenv.Root(t), 0
	for _, from := range pages(t) {
		p, err := ReadPage(root, from)
		require.NoError(t, err)
		prose := codeSpan.ReplaceAllString(strings.Join(p.prose, "\n"), "")
		for _, m := range redisSource.FindAllStringSubmatch(prose, -1) {
			assert.Equal(t, redisTag, m[1], "%s links to another version of Redis's source: %s", from, m[0])
		}
		for _, m := range link.FindAllStringSubmatch(prose, -1) {
			if target := m[1] + m[2]; !strings.Contains(target, "://") {
				follow(t, root, from, target)
				followed++
			}
		}
	}
	assert.NotZero(t, followed)
}

func follow(t *testing.T, root, from, target string) {
	file, fragment, _ := strings.Cut(target, "#")
	if file == "" {
		file = path.Base(from)
	}
	file = path.Join(path.Dir(from), file)
	stat, err := os.Stat(filepath.Join(root, file))
	if !assert.NoError(t, err, "%s links to %s", from, target) || fragment == "" {
		return
	}
	if stat.IsDir() {
		file += "/README.md"
	}
	p, err := ReadPage(root, file)
	require.NoError(t, err)
	var anchors []string
	for _, heading := range p.Headings {
		anchors = append(anchors, Anchor(heading))
	}
	assert.Contains(t, anchors, fragment, "%s links to %s", from, target)
}
