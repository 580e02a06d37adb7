package config

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

const sample = "# it's a comment\nport 7000\nmaxmemory 100mb\nappendonly yes\nrequirepass sésame🔑\n"

func read(text string) (Config, []string, error) {
	c := Default()
	warnings, err := c.parse("my.conf", []byte(text))
	return c, warnings, err
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestEveryFormReadsTheSame(t *testing.T) {
	want := Default()
	want.Port, want.MaxMemory, want.AppendOnly, want.Password = 7000, 100<<20, true, "sésame🔑"
	for form, text := range map[string]string{
		"plain":           sample,
		"mark":            byteOrderMark + sample,
		"joined files":    byteOrderMark + "port 1\n" + byteOrderMark + sample,
		"CRLF":            strings.ReplaceAll(sample, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(sample, "\n", "\r"),
		"no last LF":      strings.TrimSpace(sample),
		"blank space":     strings.NewReplacer("\n", " \n\n \t\n  ", " ", " \t").Replace(sample),
		"UTF-16LE":        inUTF16(binary.LittleEndian, sample),
		"UTF-16BE":        inUTF16(binary.BigEndian, sample),
		"UTF-16LE, mark":  inUTF16(binary.LittleEndian, byteOrderMark+sample),
		"UTF-16BE, mark":  inUTF16(binary.BigEndian, byteOrderMark+sample),
		"Latin-1 comment": "# caf\xe9\n" + sample,
		"letter case":     "PORT 7000\nMaxMemory 100MB\nAPPENDONLY Yes\nRequirePass sésame🔑",
		"quotes":          "'port' \"7000\"\nmaxmemory '100mb'\nappendonly \"yes\"\nrequirepass \"s\\xc3\\xa9same🔑\"",
	} {
		got, warnings, err := read(text)
		require.NoError(t, err, form)
		assert.Empty(t, warnings, form)
		assert.Equal(t, want.Values(), got.Values(), form)
	}
}

func TestBadLineIsNamedButNotShown(t *testing.T) {
	for line, want := range map[string]string{
		"port sesame":                       "port: argument couldn't be parsed",
		"maxmemory-policy sesame":           "must be one of",
		"client-output-buffer-limit sesame": "memory value",
		"requirepass":                       "needs a value",
		"requirepass open sesame":           "takes one value",
		"requirepass sesame # mine":         "takes one value",
		`requirepass "sesame`:               "unbalanced quotes",
		"requirepass sesame\xe9":            "not UTF-8",
		"requirepas sesame":                 "no directive",
		"requirepass=sesame":                "no directive",
		"requirepass\u00a0sesame":           "no directive",
		"sesame":                            "no directive",
		`bind ""`:                           "one or more addresses",
		"bind 127.0.0.1 # sesame":           "one or more addresses",
		"unixsocketperm 778":                "octal",
		"unixsocketperm 1000":               "octal",
		"port 0":                            "no TCP",
		"TLS-key-file-pass sesame":          "tls-key-file-pass is not supported",
		"user default on >sesame":           "cannot be restricted",
		"user sesame on nopass ~* &* +@all": "only the default user",
		"user default on #sesame":           "64 hexadecimal digits",
		"databases 32":                      "only '16'",
		"appendfilename sesame":             "only 'appendonly.aof'",
		"aof-load-truncated no":             "aof-load-truncated is not supported",
		"cluster-enabled yes":               "cluster-enabled is not supported",
		"shutdown-on-sigterm save":          "shutdown-on-sigterm is not supported",
		"import-mode yes":                   "import-mode is not supported",
		"unixsocketgroup sesame":            "unixsocketgroup is not supported",
		"primaryuser sesame":                "primaryuser is not supported",
		"aclfile sesame":                    "aclfile is not supported",
		"rename-command CONFIG sesame":      "rename-command is not supported",
		"include sesame":                    "include is not supported",
		"loadmodule sesame":                 "loadmodule is not supported",
		"replicaof sesame":                  "a host and a port",
		"slaveof sesame 65536":              "the port must be",
		"save 60 sesame":                    "Invalid save parameters",
		"save 0 1":                          "Invalid save parameters",
		"dbfilename ../sesame":              "just a filename",
		"dbfilename appendonly.aof":         "the name of the log",
		"masteruser sesame":                 "masteruser is not supported",
		"replica-serve-stale-data no":       "replica-serve-stale-data is not supported",
		"appenddirname sesame":              "appenddirname is not supported",
	} {
		_, _, err := read("# first\r\n\r\n" + line + "\r\n")
		require.ErrorContains(t, err, want, line)
		assert.Regexp(t, `^my\.conf:3: `, err.Error())
		assert.NotContains(t, err.Error(), "sesame")
	}
}

func TestWhatWeLackGetsAWarning(t *testing.T) {
	for _, tt := range []struct{ line, setting, value string }{
		{"availability-zone sesame", "bind", "127.0.0.1"},
		{"databases 4", "databases", "16"},
		{"maxmemory-policy allkeys-lrm", "maxmemory-policy", "noeviction"},
		{"notify-keyspace-events xocKE", "notify-keyspace-events", "xKE"},
	} {
		c, warnings, err := read(tt.line)
		require.NoError(t, err, tt.line)
		require.Len(t, warnings, 1, tt.line)
		assert.Contains(t, warnings[0], "my.conf:1: "+strings.Fields(tt.line)[0])
		assert.NotContains(t, warnings[0], "sesame")
		assert.Equal(t, tt.value, c.Values()[tt.setting], tt.line)
	}
}

func TestSettingsOfSeveralWords(t *testing.T) {
	for _, tt := range []struct{ text, setting, value string }{
		{"save 900 1\nSAVE 300 10 60 10000", "save", "900 1 300 10 60 10000"},
		{"save 900 1\nsave ''", "save", ""},
		{"save 900 1\nsave ''\nsave '60 5'", "save", "60 5"},
		{"slaveof ::1 7001", "replicaof", "::1 7001"},
		{"replicaof a 1\nreplicaof NO ONE", "slaveof", ""},
		{"client-output-buffer-limit normal 1 2 3 replica 4 5 6 pubsub 7 8 9", "client-output-buffer-limit", "normal 1 2 3 slave 4 5 6 pubsub 7 8 9"},
	} {
		c, warnings, err := read(tt.text)
		require.NoError(t, err, tt.text)
		assert.Empty(t, warnings, tt.text)
		s, _ := c.Find(tt.setting)
		assert.Equal(t, tt.value, s.String(), tt.text)
	}
}

func TestHarmlessDirectivesShareOneWarning(t *testing.T) {
	_, warnings, err := read("HZ 10\ndaemonize yes\nlogfile ''\nrdbchecksum yes\nsupervised no\nio-threads 4")
	require.NoError(t, err)
	assert.Equal(t, []string{
		"my.conf:2: daemonize is not supported: ignored",
		"my.conf: ignored as harmless tuning: hz, logfile, rdbchecksum and 2 more",
	}, warnings)
}

func TestNoSettingIsAlsoIgnored(t *testing.T) {
	for _, s := range new(Config).Settings() {
		assert.NotContains(t, tuning, s.Name)
		assert.NotContains(t, noticeable, s.Name)
	}
}

func TestBindTakesSeveralAddresses(t *testing.T) {
	c, warnings, err := read("bind 127.0.0.1  -::1 * -::*")
	require.NoError(t, err)
	assert.Empty(t, warnings)
	assert.Equal(t, "127.0.0.1 -::1 * -::*", c.Values()["bind"])
	assert.Equal(t, []BindAddress{
		{Host: "127.0.0.1", OneFamily: true},
		{Host: "::1", Optional: true, OneFamily: true},
		{Host: "0.0.0.0", OneFamily: true},
		{Host: "::", Optional: true, OneFamily: true},
	}, c.BindAddresses())
}

func TestFileThatIsNoConfiguration(t *testing.T) {
	path := filepath.Join(t.TempDir(), "my.conf")
	for content, want := range map[string]string{
		inUTF16(binary.LittleEndian, sample) + "x": "middle of a character",
		"#\x00\x00\x00\n\x00\x00\x00":              "not text",
		strings.Repeat("#", maxFileSize+1):         "too large",
	} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		c := Default()
		_, err := c.Load(path)
		assert.ErrorContains(t, err, path+": ")
		assert.ErrorContains(t, err, want)
	}
}

func TestEveryDirectiveOfAPeerIsKnown(t *testing.T) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		if (!peer.Valkey && peer.AtLeast(8, 9)) || peer.AtLeast(9, 2) {
			t.Skip("the directives are listed up to Redis 8.8 and Valkey 9.1")
		}
		pairs := servertest.Dial(t, peer.Launch(t).Addr).Do("CONFIG", "GET", "*").Strings()
		require.NotEmpty(t, pairs)
		for pair := range slices.Chunk(pairs, 2) {
			if _, _, err := read(pair[0]); err != nil {
				assert.NotContains(t, err.Error(), "no directive", pair[0])
			}
		}
	})
}

// FuzzParse checks that what a file sets is valid, and that its encoding makes
// no difference.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{sample, "bind * -::*\rsave 1 2", `requirepass "a\x00 b"`, userLine(">a"), "\xff\xfe#\x00", "maxmemory 1\u212a", "''"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, warnings, err := read(text)
		if err != nil {
			require.Regexp(t, `^my\.conf:`, err.Error())
			return
		}
		values := c.Values()
		for _, setting := range c.originals() { // in order, since requirepass replaces what user gave
			require.NoError(t, c.Set(setting.Name, values[setting.Name]))
		}
		if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
			again, warnedAgain, err := read(inUTF16(binary.BigEndian, byteOrderMark+text))
			require.NoError(t, err)
			require.NoError(t, again.Set("dir", again.Dir))
			require.Equal(t, c.Values(), again.Values())
			require.Equal(t, warnings, warnedAgain)
		}
	})
}
