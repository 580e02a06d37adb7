package config

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// loadFrom returns the settings of a server that has started from a file with this text.
func loadFrom(t *testing.T, text string) *Config {
	t.Helper()
	c := Default()
	c.File = filepath.Join(t.TempDir(), "my.conf")
	require.NoError(t, os.WriteFile(c.File, []byte(text), 0o600))
	_, err := c.Load(c.File)
	require.NoError(t, err)
	return &c
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestRewriteChangesOnlyWhatItMust(t *testing.T) {
	const signed = signature + "\n"
	const untouched = "# caf\xe9\n\n  MaxMemory 100MB\nhz 10\ndaemonize yes\ndatabases 4\n# port 1\n"
	for name, tt := range map[string]struct{ before, setting, value, after string }{
		"no change":        {untouched, "maxmemory", "104857600", untouched},
		"in place":         {"# a\n\ttimeout 1\n# b\n", "timeout", "2", "# a\n\ttimeout 2\n# b\n"},
		"to the default":   {"timeout 1\n", "timeout", "0", "timeout 0\n"},
		"said twice":       {"timeout 1\n# a\n'TIMEOUT' 2\n", "timeout", "3", "timeout 3\n# a\n"},
		"new":              {untouched, "timeout", "2", untouched + signed + "timeout 2\n"},
		"signed before":    {signed + "port 1\n", "timeout", "2", signed + "port 1\ntimeout 2\n"},
		"no last LF":       {"# a", "timeout", "2", "# a\n" + signed + "timeout 2\n"},
		"CRLF and a mark":  {byteOrderMark + "# a\r\n", "timeout", "2", byteOrderMark + "# a\r\n" + signature + "\r\ntimeout 2\r\n"},
		"UTF-16":           {inUTF16(binary.LittleEndian, byteOrderMark+"# é\ntimeout 1\n"), "timeout", "2", "# é\ntimeout 2\n"},
		"promotion":        {"# a\nreplicaof a 1\nSLAVEOF b 2\n# b\n", "replicaof", "", "# a\n# b\n"},
		"another primary":  {"slaveof a 1\n", "replicaof", "b 2", "replicaof b 2\n"},
		"more points":      {"save 1 1\n# a\n", "save", "2 2 3 3", "save 2 2\nsave 3 3\n# a\n"},
		"no points":        {"save 1 1\n# a\nsave 2 2\n", "save", "", "save \"\"\n# a\n"},
		"Valkey's name":    {"primaryauth a\n", "masterauth", "b", "masterauth b\n"},
		"addresses":        {"bind ::1\n", "bind", "* -::*", "bind * -::*\n"},
		"any bytes":        {"masterauth a\n", "masterauth", "a \"\\\nport 1\xff", `masterauth "a \"\\\x0aport 1\xff"` + "\n"},
		"a user stays":     {userLine(">a") + "timeout 1\n", "timeout", "2", userLine(">a") + "timeout 2\n"},
		"a new password":   {userLine(">a") + "requirepass a\n", "requirepass", "b", "requirepass b\n"},
		"no password":      {userLine(">a"), "requirepass", "", ""},
		"a first password": {userLine("nopass"), "requirepass", "a", signed + "requirepass a\n"},
		"the flag --user":  {"", "user", "default on >a ~* &* +@all", signed + userLine(`"`+hashRule("a")+`"`)},
		"classes": {
			"client-output-buffer-limit 0\n", "client-output-buffer-limit", "slave 1 2 3",
			"client-output-buffer-limit normal 0 0 0\nclient-output-buffer-limit replica 1 2 3\nclient-output-buffer-limit pubsub 0 0 0\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := loadFrom(t, tt.before)
			require.NoError(t, c.Set(tt.setting, tt.value))
			require.NoError(t, c.Rewrite())
			assert.Equal(t, tt.after, contents(t, c.File))
		})
	}
}

func TestRewriteReplacesAFileThatIsGone(t *testing.T) {
	c := loadFrom(t, "port 7000\n")
	require.NoError(t, os.Remove(c.File))
	require.NoError(t, c.Rewrite())
	assert.Equal(t, signature+"\nport 7000\n", contents(t, c.File))
}

func TestRewriteDoesNotWaitForAPipe(t *testing.T) {
	c := Default()
	c.File = filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(c.File, 0o600))
	assert.ErrorContains(t, c.Rewrite(), "not a regular file")
}

func TestRewriteLeavesAFileThatNoLongerLoads(t *testing.T) {
	const edited = "port 7000\nrequirepas sesame\n"
	c := loadFrom(t, "port 7000\n")
	require.NoError(t, os.WriteFile(c.File, []byte(edited), 0o600))
	c.MaxKeys = 1
	assert.ErrorContains(t, c.Rewrite(), "my.conf:2: ")
	assert.Equal(t, edited, contents(t, c.File))
}

func TestRewriteWritesNothingThatWouldNotLoad(t *testing.T) {
	for name, spoil := range map[string]func(*Config){
		"too large":           func(c *Config) { c.Password = strings.Repeat("x", maxFileSize) },
		"a host with a space": func(c *Config) { c.ReplicaOf = "a b 1" },
	} {
		c := loadFrom(t, sample)
		spoil(c)
		assert.Error(t, c.Rewrite(), name)
		assert.Equal(t, sample, contents(t, c.File), name)
	}
}

// FuzzRewrite checks that any password survives in any file, as do the comments,
// and that a second rewrite changes nothing.
func FuzzRewrite(f *testing.F) {
	for _, text := range []string{sample, "", "save 1 1\rslaveof a 1\r", "\xff\xfe#\x00"} {
		f.Add(text, "'\x00\r\n# \\x41\u00a0\ufffd")
	}
	f.Fuzz(func(t *testing.T, text, password string) {
		c, _, err := read(text)
		if err != nil {
			return
		}
		c.Password, c.ReplicaOf, c.SavePoints = password, "", []SavePoint{{1, 2}, {3, 4}}
		once, err := c.rewritten([]byte(text))
		require.NoError(t, err)
		again, _, err := read(once)
		require.NoError(t, err)
		require.Equal(t, c.Values(), again.Values())
		lines, err := splitLines([]byte(text))
		require.NoError(t, err)
		for _, l := range lines {
			if l.isComment() {
				require.Contains(t, once, l.text)
			}
		}
		twice, err := c.rewritten([]byte(once))
		require.NoError(t, err)
		require.Equal(t, once, twice)
	})
}
