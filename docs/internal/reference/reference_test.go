package reference

import (
	"bufio"
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/resp"
	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/redigotest"
)

func TestThePageIsFresh(t *testing.T) {
	root := testenv.Root(t)
	page, err := os.ReadFile(filepath.Join(root, Page))
	require.NoError(t, err)
	fresh, err := render(root, string(page))
	require.NoError(t, err)
	assert.Equal(t, fresh, string(page), "run: go run ./docs/course refresh")
}

func TestTheSourceGivesWhatTheServerLists(t *testing.T) {
	conn, err := net.Dial("tcp", redigotest.Start(t).Addr())
	require.NoError(t, err)
	defer conn.Close()
	_, err = io.WriteString(conn, "COMMAND LIST\r\n")
	require.NoError(t, err)
	list, err := resp.Read(bufio.NewReader(conn))
	require.NoError(t, err)
	var want []string
	for _, name := range list.Items {
		want = append(want, name.Text)
	}

	families, err := finalFamilies(testenv.Root(t))
	require.NoError(t, err)
	var got []string
	for _, f := range families {
		for _, r := range f.rows {
			got = append(got, r.name)
		}
	}
	assert.ElementsMatch(t, want, got)
}

func TestFirstSteps(t *testing.T) {
	steps, err := firstSteps(testenv.Root(t))
	require.NoError(t, err)
	for name, want := range map[string]int{"ping": 3, "quit": 3, "get": 4, "sadd": 6, "zadd": 0} {
		assert.Equal(t, want, steps[name].Number, name)
	}
}

// repository makes one with the given page, whose one family has the given row.
func repository(t *testing.T, page, row string) string {
	root := t.TempDir()
	require.NoError(t, os.CopyFS(root, fstest.MapFS{
		Page: {Data: []byte(page)},
		"final/internal/command/table.go": {Data: []byte(`package command
			const sides = " [LEFT|RIGHT]"
			var rows = []row{` + row + `}
			func Families() []Family { return []Family{{"toy", slices.Concat(rows)}} }`)},
		"final/internal/engine/table.go": {Data: []byte(`package engine
			func NewCommands() {}`)},
		"final/internal/admin/admin.go": {Data: []byte(`package admin
			var commands = func() {}`)},
	}))
	return root
}

func TestRefreshReplacesOnlyTheList(t *testing.T) {
	root := repository(t, "Before.\n"+listStart+"stale\n"+listEnd+"After.\n", `{"toy|turn", -3, 0, oneKey, turn, "key" + sides, "Turn."}`)
	for _, want := range []bool{true, false} {
		changed, err := Refresh(root)
		require.NoError(t, err)
		assert.Equal(t, want, changed)
	}
	page, err := os.ReadFile(filepath.Join(root, Page))
	require.NoError(t, err)
	list := "\n### Toy\n\n| Command | Summary | Step |\n|---|---|---|\n| `TOY TURN key [LEFT\\|RIGHT]` | Turn. | final |\n"
	assert.Equal(t, "Before.\n"+listStart+list+listEnd+"After.\n", string(page))
}

func TestRefreshRefusesToGuess(t *testing.T) {
	_, err := Refresh(repository(t, listStart+"Written by hand.", ""))
	assert.ErrorContains(t, err, "needs the heading")
	_, err = Refresh(repository(t, listStart+listEnd, `{"turn", 1, 0, noKeys, turn, syntax(), "Turn."}`))
	assert.ErrorContains(t, err, "table.go:3:")
}
