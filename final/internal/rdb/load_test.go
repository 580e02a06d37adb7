package rdb

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

const loadTime = 5000

// handFile returns a file with the given records, and no checksum.
func handFile(records string) string {
	return "REDIS0012" + records + "\xff" + strings.Repeat("\x00", 8)
}

func storeAtLoadTime() *store.Store {
	return store.New(func() int64 { return loadTime })
}

func loadText(file string, o LoadOptions) (*store.Store, error) {
	data := storeAtLoadTime()
	_, err := Load(bufio.NewReader(strings.NewReader(file)), data, o)
	return data, err
}

func realFile(tb testing.TB, name string) string {
	tb.Helper()
	file, err := os.ReadFile("testdata/" + name + ".rdb")
	require.NoError(tb, err)
	return string(file)
}

// spellStore returns the text of each value, under its database and key.
func spellStore(data *store.Store) map[string]string {
	all := map[string]string{}
	for i := range store.Databases {
		for key, entry := range data.DB(i).All() {
			all[fmt.Sprintf("%d %s", i, key)] = spell(entry)
		}
	}
	return all
}

// spell returns a value as text.
func spell(entry store.Entry) string {
	words := []string{string(entry.Bytes)}
	if entry.Kind != store.KindString {
		words = spellObject(entry.Open())
	}
	if entry.Deadline != store.NoDeadline {
		words = append(words, fmt.Sprint("until ", entry.Deadline))
	}
	return entry.Kind.String() + " " + strings.Join(words, " ")
}

func spellObject(object store.Object) (words []string) {
	switch o := object.(type) {
	case store.List:
		for _, element := range o.From(0) {
			words = append(words, string(element))
		}
	case store.Set:
		for member := range o.All() {
			words = append(words, string(member))
		}
		slices.Sort(words)
	case store.Hash:
		for field, value := range o.All() {
			words = append(words, string(field)+"="+string(value))
		}
		slices.Sort(words)
	case store.ZSet:
		for e := range o.All() {
			words = append(words, fmt.Sprintf("%s=%v", e.Member, e.Score))
		}
	case store.Bloom:
		words = append(words, string(o.AppendBinary(nil)))
	case store.CountMin:
		words = append(words, string(o.AppendBinary(nil)))
	case store.Stream:
		words = spellStream(o.Stream)
	}
	return words
}

func spellStream(s *stream.Stream) (words []string) {
	for e := range s.Range(stream.ID{}, stream.MaxID) {
		words = append(words, string(e.ID.Append(nil)))
		for name, value := range e.Fields {
			words = append(words, string(name)+"="+string(value))
		}
	}
	words = append(words, fmt.Sprint(s.History))
	for _, g := range s.Groups() {
		words = append(words, fmt.Sprint("group ", g.Name, " ", g.Position))
		for _, c := range g.Holders() {
			words = append(words, fmt.Sprint(c.Name, ":", c.PendingCount()))
		}
		for id, delivery := range g.Pending(stream.ID{}, stream.MaxID) {
			words = append(words, fmt.Sprint(id, delivery))
		}
	}
	return words
}

var realFiles = []string{"redis-7.0.15", "valkey-8.0.1", "redis-8.8.0", "valkey-9.1.0"}

func TestLoadRealFiles(t *testing.T) {
	want := map[string]string{
		"0 text":   "string café\x00",
		"0 int8":   "string -128",
		"0 int16":  "string -32768",
		"0 int32":  "string 2147483647",
		"0 int64":  "string 9223372036854775807",
		"0 empty":  "string ",
		"0 lzf":    "string " + strings.Repeat("abc", 14) + " until 7258118400000",
		"0 list":   "list a  127 -4096 32767 -8388608 2147483647 -9223372036854775808 007",
		"0 intset": "set -70000 1 3",
		"0 set":    "set 3 a b",
		"0 hash":   "hash 1=2 f=v",
		"0 zset":   "zset a=-Inf b=1.5 3=2 d=+Inf",
		"0 stream": "stream 1-5 a=1 b=x 3-0 c=z 4-0 a=4 b=w {{4 0} {2 0} 4} group g {{3 0} -1} ann:2 bob:1 " +
			"{1 5} {ann 1000 2} {2 0} {ann 1000 2} {3 0} {bob 2000 1} group idle {{4 0} 4}",
		"15 hash": "hash f=v",
		"15 zset": "zset b=-2 a=0.1",
		"15 list": "list a plain-element b",
	}
	for _, name := range realFiles {
		for size := 16; size < 40; size++ { // so that every part meets the end of the buffer
			data := storeAtLoadTime()
			r := bufio.NewReaderSize(strings.NewReader(realFile(t, name)+"more"), size)
			_, err := Load(r, data, LoadOptions{})
			require.NoError(t, err, name)
			require.Equal(t, want, spellStore(data), name)
			rest, err := io.ReadAll(r)
			require.NoError(t, err)
			require.Equal(t, "more", string(rest))
		}
	}
}

func scratchFile(tb testing.TB) Scratch {
	file, err := os.Create(tb.TempDir() + "/scratch")
	require.NoError(tb, err)
	tb.Cleanup(func() { file.Close() })
	return file
}

func TestCheckFindsANameThatComesTwice(t *testing.T) {
	var keys, members strings.Builder
	const n = 2*fingerprintsPerChunk + 1
	count := func(n uint32) string { return string(binary.BigEndian.AppendUint32([]byte{length32Bit}, n)) }
	for i := range n {
		keys.WriteString("\x00" + handString(fmt.Sprint(i)) + "\x01v")
		members.WriteString(handString(fmt.Sprint(i)))
	}
	for want, records := range map[string]string{
		"<nil>":                  keys.String() + "\xfe\x01\x02\x017" + count(n) + members.String(),
		"a key comes twice":      keys.String() + "\x02\x01s" + count(n) + members.String() + "\x00\x017\x01v",
		"an element comes twice": "\x02\x01s" + count(n+1) + members.String() + "\x017",
	} {
		_, err := Check(bufio.NewReader(strings.NewReader(handFile(records))), io.Discard, scratchFile(t))
		assert.Contains(t, fmt.Sprint(err), want)
	}
}

func TestLoadWaitsForNothingAfterTheFile(t *testing.T) {
	file := realFile(t, realFiles[0])
	source := strings.NewReader(file + "more")
	_, err := Load(bufio.NewReader(iotest.OneByteReader(source)), storeAtLoadTime(), LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, len("more"), source.Len())
}

func TestLoadNoticesEveryCutAndChangedByte(t *testing.T) {
	file := realFile(t, realFiles[1])
	for i := range len(file) {
		_, err := loadText(file[:i], LoadOptions{})
		require.ErrorIs(t, err, io.ErrUnexpectedEOF, "cut at %d", i)
		changed := []byte(file)
		changed[i] ^= 1
		_, err = loadText(string(changed), LoadOptions{})
		require.Error(t, err, "changed at %d", i)
	}
	_, err := loadText(strings.Replace(file, "caf", "cat", 1), LoadOptions{})
	assert.ErrorIs(t, err, ErrChecksum)
}

func TestLoadPassesOnAReadError(t *testing.T) {
	r := io.MultiReader(strings.NewReader("REDIS0010\x00\x01k"), iotest.ErrReader(os.ErrDeadlineExceeded))
	_, err := Load(bufio.NewReader(r), storeAtLoadTime(), LoadOptions{})
	assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
}

func TestLoadOpcodes(t *testing.T) {
	file := handFile("\xfa\x0erepl-stream-db\xc0\x07" + "\xfa\x01a\x01b" + "\xfe\x02" + "\xfb\x04\x03" + "\xf4\x01\x04\x03" +
		"\xfd\x06\x00\x00\x00" + "\xf8\x09" + "\x00\x01s\x01v" +
		"\xfc" + hand64(loadTime-1) + "\x02\x04past\x01\x01v" +
		"\xfc" + hand64(0) + "\x00\x04zero\x01v" +
		"\xf9\x63" + "\x00\x01f\x01v")
	data := storeAtLoadTime()
	data.TrackRecency(true)
	data.CountUses(store.Counting{On: true})
	meta, err := Load(bufio.NewReader(strings.NewReader(file)), data, LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, Meta{StreamDB: 7}, meta)
	assert.EqualValues(t, 99, data.DB(2).Frequency([]byte("f")))
	want := map[string]string{"2 s": "string v until 6000", "2 f": "string v"}
	assert.Equal(t, want, spellStore(data))

	data, err = loadText(file, LoadOptions{KeepExpired: true})
	require.NoError(t, err)
	want["2 past"], want["2 zero"] = "set v until 4999", "string v until 1"
	assert.Equal(t, want, spellStore(data))
}

func TestLoadAFileFromBeforeChecksums(t *testing.T) {
	data, err := loadText("REDIS0004\x00\x01k\x01v\xff", LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"0 k": "string v"}, spellStore(data))
}

func TestLoadRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"*1\r\n$4\r\nPING\r\n":                                       `not an RDB file: it starts with "*1\r\n$4\r\nP"`,
		"REDIS0000":                                                  "not an RDB file",
		handFile("\xfe\x10"):                                         "at byte 9: not supported: database 16",
		handFile("\xfa\x0erepl-stream-db\x0216"):                     `database "16" as repl-stream-db`,
		handFile("\xf5\x0e#!lua name=l\nx"):                          `functions, "#!lua name=l"`,
		handFile("\xf6"):                                             "functions",
		handFile("\xf7" + handModule("scdtype00", 1)):                `a module's own data, of the type "scdtype00"`,
		handFile("\x00\x01k\x01a\x00\x01k\x01b"):                     `in database 0, the key "k" comes twice`,
		handFile("\xfe\x03\x16\x03\x1b\n\xff\x01\x7f\xff\x01f\x01v"): `key "\x1b\n\xff" in database 3: not supported: a hash with deadlines`,
		handFile("\x08" + handString(strings.Repeat("k", 999))):      `kkk"... in database 0`,
	} {
		_, err := loadText(file, LoadOptions{})
		assert.ErrorContains(t, err, want)
	}
}

func TestClaimsTakeNoMemory(t *testing.T) {
	const large = "\x80\x1f\xff\xff\xff"
	for _, value := range []string{
		"\x00\x01k" + large, "\x00\x01k\xc3" + large + large, "\x00\x01k\xc3\x02" + large + "\x00a", "\xfb" + large + large + "\x00",
		"\x01\x01k" + large, "\x04\x01k" + large, "\x05\x01k" + large, "\x10\x01k" + large, "\x12\x01k" + large, "\x13\x01k" + large,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := loadText("REDIS0010"+value, LoadOptions{})
		runtime.ReadMemStats(&after)
		require.Error(t, err)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(8<<20), "%q", value)
	}
}

// FuzzLoad gives each file a checksum of zero, so that changed bytes can still load.
func FuzzLoad(f *testing.F) {
	for _, name := range slices.Concat(realFiles, clusterFiles) {
		file := realFile(f, name)
		f.Add(file[len("REDIS0010") : len(file)-9])
	}
	for value := range handValues {
		f.Add(value[:1] + "\x01k" + value[1:])
	}
	scratch := scratchFile(f)
	f.Fuzz(func(t *testing.T, records string) {
		data, err := loadText(handFile(records), LoadOptions{KeepExpired: true})
		var copied strings.Builder
		if _, checkErr := Check(bufio.NewReader(strings.NewReader(handFile(records))), &copied, scratch); checkErr != nil {
			require.True(t, err != nil || strings.Contains(checkErr.Error(), "key comes twice"), checkErr) // Load skips an empty one
			return
		}
		require.NoError(t, err)
		require.True(t, strings.HasPrefix(handFile(records), copied.String()))
		var saved bytes.Buffer
		require.NoError(t, Save(&saved, data, Meta{}))
		again, err := loadText(saved.String(), LoadOptions{KeepExpired: true})
		require.NoError(t, err)
		require.Equal(t, spellStore(data), spellStore(again))
	})
}
