package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// oldFile returns the path of a file that holds "old", alone in its directory.
func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

// beside returns the contents of the files in path's directory, by name.
func beside(t *testing.T, path string) map[string]string {
	dir := filepath.Dir(path)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		contents, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		files[entry.Name()] = string(contents)
	}
	return files
}

func modeOf(t *testing.T, path string) fs.FileMode {
	info, err := os.Lstat(path)
	require.NoError(t, err)
	return info.Mode()
}

func TestNewFileIsPrivateAndOldOneKeepsItsMode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, Write(path, text("first")))
	assert.Equal(t, fs.FileMode(0o600), modeOf(t, path))
	require.NoError(t, os.Chmod(path, 0o664))
	require.NoError(t, Write(path, text("new")))
	assert.Equal(t, fs.FileMode(0o664), modeOf(t, path))
	assert.Equal(t, map[string]string{"file": "new"}, beside(t, path))
}

func TestLinksAreFollowed(t *testing.T) {
	target, dir := filepath.Join(t.TempDir(), "file"), t.TempDir()
	link := filepath.Join(dir, "relative")
	require.NoError(t, os.Symlink(target, filepath.Join(dir, "absolute")))
	require.NoError(t, os.Symlink("absolute", link))
	for _, contents := range []string{"created", "replaced"} {
		require.NoError(t, Write(link, text(contents)))
		assert.Equal(t, map[string]string{"file": contents}, beside(t, target))
		assert.Equal(t, fs.ModeSymlink, modeOf(t, link).Type())
	}
}

func TestBadPathsAreRefused(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.Symlink("loop", filepath.Join(dir, "loop")))
	assert.ErrorContains(t, Write(filepath.Join(dir, "loop"), text("new")), "symbolic links")
	assert.ErrorContains(t, Write(dir, text("new")), "not a regular file")
	assert.ErrorIs(t, Write(filepath.Join(dir, "missing", "file"), text("new")), fs.ErrNotExist)
}

func TestStepsComeInOrderAndALargeFileIsSyncedAsItGrows(t *testing.T) {
	var steps []Step
	disk := Disk(func(step Step) error {
		steps = append(steps, step)
		return nil
	})
	require.NoError(t, disk.Write(oldFile(t), text(string(make([]byte, maxUnsynced+1)))))
	assert.Equal(t, []Step{Create, Append, Sync, Append, Sync, Rename, SyncDirectory}, steps)
}

func TestPanicLeavesTheOldFile(t *testing.T) {
	path := oldFile(t)
	assert.Panics(t, func() { _ = Write(path, func(io.Writer) error { panic("a bug") }) })
	assert.Equal(t, map[string]string{"file": "old"}, beside(t, path))
}

func TestSecondWriterLeavesTheFirstAlone(t *testing.T) {
	path := oldFile(t)
	require.NoError(t, Write(path, func(w io.Writer) error {
		assert.ErrorContains(t, Write(path, text("second")), "another server")
		return text("first")(w)
	}))
	assert.Equal(t, map[string]string{"file": "first"}, beside(t, path))
}

func TestLeftoverOfAKilledWriterIsRemoved(t *testing.T) {
	path := oldFile(t)
	require.NoError(t, os.WriteFile(path+TempSuffix, []byte("half of it"), 0o600))
	require.NoError(t, Write(path, text("new")))
	assert.Equal(t, map[string]string{"file": "new"}, beside(t, path))
}
