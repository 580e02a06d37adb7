package disk

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// program does the file operations that its arguments name, and prints their errors.
const program = `package main

import (
	"fmt"
	"io"
	system "os"
	"strings"
	"syscall"
)

func report(to *system.File, err error) {
	if err != nil {
		fmt.Fprintln(to, err)
	}
}

func main() {
	var f *system.File
	for _, arg := range system.Args[1:] {
		var err error
		switch op, rest, _ := strings.Cut(arg, ":"); op {
		case "open":
			f, err = system.OpenFile(rest, system.O_RDWR|system.O_CREATE|system.O_APPEND, 0o600)
		case "write":
			_, err = io.Copy(f, strings.NewReader(rest))
		case "sync":
			err = f.Sync()
		case "fsync":
			err = syscall.Fsync(int(f.Fd()))
		case "cut":
			err = f.Truncate(1)
		case "syncdir":
			dir, _ := system.Open(".")
			err = dir.Sync()
		case "replace":
			err = system.WriteFile(rest, []byte("new"), 0o600)
		case "rename":
			err = system.Rename(f.Name(), rest)
		case "panic":
			panic("here")
		}
		report(system.Stdout, err)
	}
}
`

func module(t *testing.T, source string) string {
	dir := t.TempDir()
	require.NoError(t, tree.Tree{"go.mod": "module x\n\ngo 1.21\n", "main.go": source}.Write(dir))
	return dir
}

func contents(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func TestRecordedProgram(t *testing.T) {
	testenv.Slow(t)
	source, scratch := module(t, program), t.TempDir()
	overlay, err := Overlay(source, scratch)
	require.NoError(t, err)
	binary := filepath.Join(scratch, "program")
	out, err := tree.Go(source, "build", "-overlay", overlay, "-o", binary, ".").CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Len(t, contents(t, source), 2, "the learner's directory is left as it was")

	// run starts the program in a directory that holds one durable file, "log".
	run := func(t *testing.T, ops string, prepare func(*Disk) error) (*Disk, Instant, string) {
		dir, err := filepath.EvalSymlinks(t.TempDir())
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "log"), []byte("old"), 0o600))
		d, err := Record(dir)
		require.NoError(t, err)
		require.NoError(t, prepare(d))
		cmd := exec.Command(binary, strings.Fields(ops)...)
		cmd.Dir, cmd.Env = dir, []string{d.Env()}
		out, _ := cmd.CombinedOutput()
		end, err := d.Now()
		require.NoError(t, err)
		return d, end, string(out)
	}
	type files = map[string]string

	for ops, want := range map[string]struct{ all, bytes files }{
		"open:log write:A":                         {files{"log": "old"}, files{"log": "old"}},
		"open:log write:A sync write:B":            {files{"log": "oldA"}, files{"log": "oldA"}},
		"open:log cut write:A fsync":               {files{"log": "oA"}, files{"log": "oA"}},
		"replace:log":                              {files{"log": "old"}, files{"log": "old"}},
		"open:tmp write:A sync":                    {files{"log": "old"}, files{"log": "old", "tmp": "A"}},
		"open:tmp write:A sync rename:log":         {files{"log": "old"}, files{"log": "A"}},
		"open:tmp write:A rename:log syncdir":      {files{"log": ""}, files{"log": ""}},
		"open:tmp write:A sync rename:log syncdir": {files{"log": "A"}, files{"log": "A"}},
	} {
		t.Run(ops, func(t *testing.T) {
			d, end, out := run(t, ops, (*Disk).Mend)
			assert.Empty(t, out)
			luck := rand.New(rand.NewPCG(1, 0))
			require.NoError(t, d.PowerCut(end, end, LosesAll, luck))
			assert.Equal(t, want.all, contents(t, d.dir))
			require.NoError(t, d.PowerCut(end, end, LosesBytes, luck))
			assert.Equal(t, want.bytes, contents(t, d.dir))
		})
	}

	t.Run("a cut anywhere keeps a prefix", func(t *testing.T) {
		d, end, _ := run(t, "open:log write:AB sync write:CD", (*Disk).Mend)
		stored, err := d.Files()
		require.NoError(t, err)
		assert.Equal(t, []File{{Name: "log", Size: 7, Durable: 5, Named: true}}, stored)
		seen, luck := map[string]bool{}, rand.New(rand.NewPCG(1, 0))
		for range 100 {
			require.NoError(t, d.PowerCut(0, end, LosesSome, luck))
			seen[contents(t, d.dir)["log"]] = true
		}
		assert.Equal(t, map[string]bool{"old": true, "oldA": true, "oldAB": true, "oldABC": true, "oldABCD": true}, seen)
	})
	t.Run("a full disk", func(t *testing.T) {
		d, _, out := run(t, "open:log write:ABCD", (*Disk).Fill)
		assert.Contains(t, out, "no space left")
		assert.Equal(t, files{"log": "oldAB"}, contents(t, d.dir))
	})
	t.Run("no room for a new file", func(t *testing.T) {
		_, _, out := run(t, "open:tmp write:AB", (*Disk).Crowd)
		assert.Contains(t, out, "no space left")
		d, _, out := run(t, "open:log write:A open:tmp rename:log write:B open:log write:C", (*Disk).Crowd)
		assert.Empty(t, out)
		assert.Equal(t, files{"log": "BC"}, contents(t, d.dir))
	})
	t.Run("a failed sync", func(t *testing.T) {
		_, _, out := run(t, "open:log sync", (*Disk).Break)
		assert.Contains(t, out, "input/output error")
	})
	t.Run("lines keep their numbers", func(t *testing.T) {
		_, _, out := run(t, "panic", (*Disk).Mend)
		assert.Contains(t, out, "main.go:40")
	})
}

func TestOverlayRefusesWhatItCannotSee(t *testing.T) {
	_, err := Overlay(module(t, "package main\n\nimport \"syscall\"\n\nfunc main() { syscall.Open(\"log\", 0, 0) }\n"), t.TempDir())
	assert.ErrorContains(t, err, "main.go uses syscall.Open")
}
