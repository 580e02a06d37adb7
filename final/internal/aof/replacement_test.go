package aof

import (
	"bufio"
	"bytes"
	"io"
	"log/slog"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/history"
	"example.com/redigo/internal/rdb"
)

// replacedCount is more than any test's old log counts to.
const replacedCount = 20

func saveReplaced(w io.Writer) error {
	return rdb.Save(w, counted(replacedCount), rdb.Meta{})
}

// replace gives the log new data, and reports whether that has worked.
func (s *countingServer) replace() bool {
	r := s.log.StartReplacement()
	defer r.Discard()
	return saveReplaced(r) == nil && r.Finish() == nil && s.log.Replace(r) == nil
}

// countsAfterCrash returns how far each log counts that a crash could leave.
func (s *countingServer) countsAfterCrash() (counts []int) {
	for _, contents := range append(s.dir.afterPowerCut(), s.dir.afterKill()) {
		_, count, err := openCounting(directoryWith(contents))
		assert.NoError(s.t, err)
		counts = append(counts, count)
	}
	return counts
}

// failStep makes the n-th step from now on fail, and calls check before each.
// The result holds the operation, once it has failed.
func (d *memoryDirectory) failStep(n int, check func()) *string {
	failed := new(string)
	d.beforeStep = func(operation string) error {
		check()
		n--
		if n != 0 {
			return nil
		}
		*failed = operation
		return syscall.EIO
	}
	return failed
}

func TestFaultAtEveryStepOfAReplacementLeavesOneWholeLog(t *testing.T) {
	operations := map[string]bool{}
	for step := 1; !operations[""]; step++ {
		s := newCountingServer(t, Always)
		s.writeAndTurn(3)
		s.startRewrite()
		s.turn()
		s.write() // still pending
		failed := s.dir.failStep(step, func() { assert.Subset(t, []int{3, replacedCount}, s.countsAfterCrash()) })
		replaced := s.replace()
		s.log.running.Wait()
		operations[*failed] = true
		if replaced {
			assert.Equal(t, s.log.Latest(), s.log.Stored(), "no reply waits")
			assert.Equal(t, *failed == "sync directory", s.log.InDoubt())
			s.count = replacedCount
		}
		if replaced && !s.log.InDoubt() {
			assert.Equal(t, []int{replacedCount, replacedCount, replacedCount}, s.countsAfterCrash())
		}
		s.dir.beforeStep = func(string) error { return nil }
		s.writeAndTurn(2)
		if !s.log.InDoubt() {
			s.checkCrash("after the replacement")
		}
		s.heal()
		assert.Len(t, s.dir.names, 1, "after %q failed", *failed)
	}
	want := []string{"", "open", "read", "remove", "rename", "sync", "sync directory", "write"}
	assert.Equal(t, want, slices.Sorted(maps.Keys(operations)))
}

func TestReplacementsMayOverlap(t *testing.T) {
	s := newCountingServer(t, Always)
	cancelled, crashed, successor := s.log.StartReplacement(), s.log.StartReplacement(), s.log.StartReplacement()
	require.NoError(t, saveReplaced(successor))
	for _, r := range []*NewFile{cancelled, crashed} {
		require.NoError(t, rdb.Save(r, counted(1), rdb.Meta{}))
		require.NoError(t, r.Finish())
	}
	require.NoError(t, successor.Finish())
	received, err := io.ReadAll(successor.Base())
	require.NoError(t, err)
	_, err = rdb.Load(bufio.NewReader(bytes.NewReader(received)), counted(0), rdb.LoadOptions{})
	require.NoError(t, err)
	cancelled.Discard()
	require.ErrorIs(t, s.log.Replace(cancelled), errDiscarded)
	require.NoError(t, s.log.Replace(successor))
	require.Len(t, s.dir.names, 2)

	_, count, err := openCounting(s.dir)
	require.NoError(t, err)
	assert.Equal(t, replacedCount, count)
	assert.Len(t, s.dir.names, 1, "a start removes what a crash has left")
}

func TestReplacementMendsAFailingLog(t *testing.T) {
	s := newCountingServer(t, Always)
	s.log.file.File = fullFile{s.log.file.File}
	s.writeAndTurn(2)
	require.Error(t, s.log.Err())
	require.True(t, s.replace())
	assert.NoError(t, s.log.Err())
}

func TestFaultAtEveryStepOfAnImportLeavesNoLogOrAWholeOne(t *testing.T) {
	const preamble = "REDIS and a few bytes\x00\x00"
	for step := 1; ; step++ {
		s := &countingServer{t: t, dir: directoryWith([]byte(preamble))}
		failed := s.dir.failStep(step, func() {
			if f := s.dir.names[SecondName]; f != nil {
				assert.Equal(t, replacedCount, strings.Count(string(f.synced), "count"))
			}
		})
		err := importLog(s.dir, Options{
			Logger: slog.New(slog.DiscardHandler),
			Replay: func(requests [][][]byte) (int, error) { return len(requests), nil },
			LoadBase: func(in *bufio.Reader) error {
				_, err := in.Discard(len(preamble))
				return err
			},
		})
		require.Equal(t, preamble, string(s.dir.afterKill()))
		if *failed == "" {
			require.NoError(t, err)
			require.True(t, s.dir.has(SecondName))
			return
		}
		require.ErrorIs(t, err, syscall.EIO)
		delete(s.dir.names, SecondName)
		require.Len(t, s.dir.names, 1)
	}
}

func importLog(dir directory, opts Options) error {
	d, err := survey(dir)
	if err != nil {
		return err
	}
	if err := d.Logs[0].Replay(opts); err != nil {
		return err
	}
	_, err = d.Create(history.Start(), opts, saveReplaced)
	return err
}

func parseManifestText(text string) ([]string, error) {
	return parseManifest(io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))))
}

func TestManifest(t *testing.T) {
	parts, err := parseManifestText("# note\nfile a seq 1 type i\nfile old seq 1 type h\n" +
		"type b seq 2 file \"the base\"\nfile b seq 2 type i startoffset 7\n")
	require.NoError(t, err)
	assert.Equal(t, []string{"appendonlydir/the base", "appendonlydir/a", "appendonlydir/b"}, parts)

	for text, want := range map[string]string{
		"":                         "no part",
		"file a seq 1 type b":      "not a whole line",
		"file a seq 1 type\n":      "not a whole line",
		"file a type b\n":          "needs a seq",
		"file ../a seq 1 type b\n": "same directory",
		"file a seq 1 type x\n":    "unknown type",
		"file a seq 1 type b\nfile b seq 2 type b\n": "second base",
		"file a seq 2 type i\nfile b seq 1 type i\n": "out of order",
		"file a seq 1 type i\nfile a seq 2 type i\n": "again",
	} {
		_, err := parseManifestText(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add("file a seq 1 type b\nfile \"b c\" seq 1 type i\n")
	f.Fuzz(func(t *testing.T, text string) {
		parts, _ := parseManifestText(text)
		for _, part := range parts {
			require.Equal(t, partsDirectory, filepath.Dir(part))
		}
	})
}
