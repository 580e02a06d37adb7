package rdb

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/crc64"
)

var clusterFiles = []string{"redis-8.8.0-cluster", "valkey-9.1.0-cluster"}

// summedFile returns a file with a real checksum.
func summedFile(header, records string) string {
	b := []byte(header + records + "\xff")
	return string(binary.LittleEndian.AppendUint64(b, crc64.Update(0, b)))
}

// handKeyMeta is metadata of the class "AAAB", with an item of each kind.
func handKeyMeta(flags string) string {
	return "\xf3\x01" + flags + "\x01\x00\x00" + "\x01\x01\x02\x02\x03four\x04" + hand64(8) + "\x05\x01s\x00"
}

const (
	emptyStream   = "\x00\x00\x05\x00\x00\x00\x00\x00\x00"
	handProducers = "\x01\x01" + "\x01\x01p\x01\x01m\x05\x00" + "\x01\x00"
)

var (
	streamWithProducers = "\x1a" + emptyStream + "\x00" + handProducers
	streamWithReleased  = "\x1b" + emptyStream + "\x01\x01g\x01\x00\x01" + "\x01" + onePending + "\x00" + "\x01" + handID(1) + handProducers
	valkeyHash          = "\x16\x01\x01f\x01v" + hand64(1<<64-1)
	valueWithKeyMeta    = handKeyMeta("\x01") + "\x00\x01v"

	newValues = []string{streamWithProducers, streamWithReleased, valkeyHash, valueWithKeyMeta}
)

func TestDecodeNewVersions(t *testing.T) {
	for _, c := range []struct {
		version     byte
		value, want string
	}{
		{13, streamWithProducers, "stream {{5 0} {0 0} 0}"},
		{13, valueWithKeyMeta, "string v"},
		{14, streamWithReleased, "stream {{5 0} {0 0} 0} group g {{1 0} 1} :1 {1 0} { 0 3}"},
		{40, streamWithProducers, "stream {{5 0} {0 0} 0}"},
		{80, valkeyHash, "hash f=v"},
		{99, valkeyHash, "hash f=v"},
	} {
		entry, err := new(Codec).Decode(handPayload(c.value, c.version))
		require.NoError(t, err, "%q", c.value)
		assert.Equal(t, c.want, spell(entry))
	}
}

func TestLoadClusterFiles(t *testing.T) {
	const entries = "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2} group g {{0 0} -1} "
	for i, pending := range []string{
		":1 ann:1 {1 0} {ann 1000 2} {2 0} { 0 2}",
		"ann:2 {1 0} {ann 1000 2} {2 0} {ann 1000 2}",
	} {
		data, err := loadText(realFile(t, clusterFiles[i]), LoadOptions{})
		require.NoError(t, err)
		want := map[string]string{"0 small": "hash a=1 b=2", "0 stream": entries + pending}
		assert.Equal(t, want, spellStore(data))

		var saved strings.Builder
		require.NoError(t, Save(&saved, data, Meta{}))
		data, err = loadText(saved.String(), LoadOptions{})
		require.NoError(t, err)
		assert.Equal(t, want, spellStore(data), "after a save of our own")
	}
}

func TestALaterVersionIsReadIfItsChecksumHolds(t *testing.T) {
	for _, header := range []string{"REDIS0015", "REDIS0123", "VALKEY081"} {
		file := summedFile(header, "\x00\x01k\x01v")
		data, err := loadText(file, LoadOptions{})
		require.NoError(t, err, header)
		assert.Equal(t, map[string]string{"0 k": "string v"}, spellStore(data))

		_, err = loadText(strings.Replace(file, "\x01v", "\x01w", 1), LoadOptions{})
		require.ErrorIs(t, err, ErrChecksum)
		_, err = loadText(file[:len(file)-8]+hand64(0), LoadOptions{})
		require.ErrorIs(t, err, ErrUnsupported)
	}
}

func TestWhatWeLackIsToldFromACut(t *testing.T) {
	const key = `key "k" in database 0: not supported: `
	for _, c := range []struct{ header, records, want string }{
		{"REDIS0014", "\x1c\x01k", key + "an array"},
		{"REDIS0014", "\x18\x01k" + hand64(loadTime) + "\x01\x01\x01f\x01v", key + `a hash with deadlines on its fields, such as "f"`},
		{"REDIS0014", handKeyMeta("\x00") + "\x00\x01k", key + `a module's metadata, of the class "AAAB"`},
		{"REDIS0014", "\x00\x01k\x80\x20\x00\x00\x01", key + "a string claims"},
		{"REDIS0015", "\x1d\x01k", key + "a value of the unknown type 29, in RDB version 15"},
		{"REDIS0015", "\xf2", "the unknown opcode 242"},
		{"VALKEY080", "\x16\x01k\x01\x01f\x01v" + hand64(loadTime), key + "a hash with deadlines"},
		{"VALKEY080", "\xf3", "importing slots"},
		{"VALKEY081", "\x1a\x01k", key + "a value of the unknown type 26, in Valkey's RDB version 81"},
	} {
		file := c.header + c.records
		_, err := loadText(file, LoadOptions{})
		require.ErrorIs(t, err, ErrUnsupported, c.want)
		require.ErrorContains(t, err, c.want)
		for i := range len(file) {
			_, err := loadText(file[:i], LoadOptions{})
			require.Error(t, err)
			require.NotErrorIs(t, err, ErrUnsupported, "%s, cut at %d", c.want, i)
		}
	}
}

func TestLoadDropsExpiredFieldsAndEmptyCollections(t *testing.T) {
	file := handFile("\x01\x04list\x00" + "\x02\x03set\x00" +
		"\x18\x04some" + hand64(loadTime-1) + "\x02" + "\x01\x01a\x01v" + "\x00\x01b\x01v" +
		"\x19\x03all" + hand64(7) + handListpack("a v 7"))
	data, err := loadText(file, LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"0 some": "hash b=v"}, spellStore(data))

	_, err = loadText(file, LoadOptions{KeepExpired: true})
	assert.ErrorIs(t, err, ErrUnsupported, "a command for the field may follow")
}

func TestBackLengthsAtTheirBoundaries(t *testing.T) {
	for size, want := range map[int]string{
		127: "1 1", 128: "2 2", 1<<14 - 2: "2 2", 1<<14 - 1: "3 2", 1 << 14: "3 3", 1<<21 - 1: "4 3", 1<<28 - 1: "5 4", 1 << 28: "5 5",
	} {
		assert.Equal(t, want, fmt.Sprint(backLengthBytes(size, false), backLengthBytes(size, true)), size)
	}
}
