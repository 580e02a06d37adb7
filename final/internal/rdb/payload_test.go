package rdb

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/countmin"
	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/store"
)

// The functions named hand... build input without the package's own writer.

func hand64(n uint64) string {
	return string(binary.LittleEndian.AppendUint64(nil, n))
}

func handString(s string) string {
	return string(binary.BigEndian.AppendUint32([]byte{0x80}, uint32(len(s)))) + s
}

func handPayload(value string, version byte) []byte {
	b := append([]byte(value), version, 0)
	return binary.LittleEndian.AppendUint64(b, crc64.Update(0, b))
}

// handListpack takes words. A number below 128 becomes an integer.
func handListpack(words string) string {
	var b []byte
	for word := range strings.FieldsSeq(words) {
		n := len(word)
		number, err := strconv.ParseUint(word, 10, 7)
		switch {
		case err == nil:
			b = append(b, byte(number), 1)
		case n < 64:
			b = append(append(append(b, 0x80|byte(n)), word...), byte(n+1))
		default: // from 126 to 4095 bytes
			b = append(append(append(b, 0xe0|byte(n>>8), byte(n)), word...), byte((n+2)>>7), byte(n+2)|0x80)
		}
	}
	return handString(hand64(uint64(len(b) + 7))[:4] + "\xff\xff" + string(b) + "\xff")
}

// handZiplist takes elements that are already encoded.
func handZiplist(elements ...string) string {
	body, previous, last := "", 0, 10
	for _, e := range elements {
		last = 10 + len(body)
		body += string([]byte{byte(previous)}) + e
		previous = len(e) + 1
	}
	return handString(hand64(uint64(len(body) + 11))[:4] + hand64(uint64(last))[:4] + hand64(uint64(len(elements)))[:2] + body + "\xff")
}

func handModule(name string, version uint64) string {
	var id uint64
	for _, letter := range name {
		id = id<<6 | uint64(strings.IndexRune(moduleAlphabet, letter))
	}
	return string(binary.BigEndian.AppendUint64([]byte{0x81}, id<<10|version))
}

func handID(ms uint64) string {
	return string(binary.BigEndian.AppendUint64(nil, ms)) + hand64(0)
}

// handNodes is a stream's nodes: just one, with the ID 1-0.
func handNodes(words string) string {
	return "\x01" + handString(handID(1)) + handListpack(words)
}

// handGroup is a stream of the oldest type with the entries 1-0 and 2-0, and one group.
func handGroup(pendingAndConsumers string) string {
	return "\x0f" + twoEntries + "\x02\x02\x00" + "\x01\x01g\x01\x00" + pendingAndConsumers
}

var (
	twoEntries  = handNodes("2 0 1 f 0  2 0 0 a 4  2 1 0 b 4")
	onePending  = handID(1) + hand64(7) + "\x03"
	oneConsumer = "\x01c" + hand64(8) + "\x01" + handID(1)
)

// handValues has the encodings that today's servers no longer write, and what their bugs have left.
var handValues = map[string]string{
	"\x00\x81\x00\x00\x00\x00\x00\x00\x00\x01a":                                                            "string a",
	"\x01\x02\x01a\xc0\xff":                                                                                "list a -1",
	"\x03\x03\x01a\x031.5\x01b\xfe\x01c\xff":                                                               "zset c=-Inf a=1.5 b=+Inf",
	"\x09" + handString("\x02\x01a\x01\x02b..\xfe\x01\x00\x00\x00c\x00\x00\xff"):                           "hash a=b c=",
	"\x0a" + handZiplist("\x01a", "\x40\x01b", "\x80\x00\x00\x00\x01c", "\xf1", "\xfd", "\xfe\x80"):        "list a b c 0 12 -128",
	"\x0a" + handZiplist("\xc0\x00\x80", "\xf0\x00\x00\x80", "\xd0\x00\x00\x00\x80", "\xe0"+hand64(1<<40)): "list -32768 -8388608 -2147483648 1099511627776",
	"\x0b" + handString("\x08\x00\x00\x00\x01\x00\x00\x00"+hand64(math.MaxUint64)):                         "set -1",
	"\x0c" + handZiplist("\x01a", "\x032.5", "\x01b", "\xf2"):                                              "zset b=1 a=2.5",
	"\x0d" + handZiplist("\x01a", "\xf2"):                                                                  "hash a=1",
	"\x0e\x03" + handZiplist("\x01a") + handZiplist() + handZiplist("\x01b"):                               "list a b",
	"\x12\x02\x01\x01a\x02" + handListpack("b 1"):                                                          "list a b 1",
	"\x0f\x00\x00\x05\x00\x00":                                                                             "stream {{5 0} {0 0} 0}",
	handGroup("\x01" + onePending + "\x01" + oneConsumer):                                                  "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2} group g {{1 0} 1} c:1 {1 0} {c 7 3}",
	handGroup("\x01" + onePending + "\x00"):                                                                "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2} group g {{1 0} 1} :1 {1 0} { 0 3}",
	"\x16\x01\x00\x01f\x01v":                                                                               "hash f=v",
	"\x17" + handListpack("f v 0"):                                                                         "hash f=v",
	"\x18" + hand64(7) + "\x01\x00\x01f\x01v":                                                              "hash f=v",

	// Counts that cannot be right.
	"\x0f" + handNodes("2 1 1 f 0  2 0 0 a 4") + "\x01\x01\x00\x00":         "stream 1-0 f=a {{1 0} {0 0} 1}",
	"\x0f" + twoEntries + "\x04\x02\x00\x00":                                "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2}",
	"\x0f" + twoEntries + "\x02\x01\x00\x00":                                "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2}",
	"\x13" + twoEntries + "\x02\x02\x00\x01\x00\x00\x00\x01\x00":            "stream 1-0 f=a 2-0 f=b {{2 0} {0 0} 2}",
	"\x13\x00\x00\x05\x00\x00\x00\x00\x00\x81\x80" + hand64(0)[1:] + "\x00": "stream {{5 0} {0 0} 9223372036854775807}",
}

var handRefusals = map[string]string{
	"":                             "cut short",
	"\x00\x01ab":                   "bytes follow",
	"\x00\xc4":                     "no length starts",
	"\x00\x80\x20\x00\x00\x01":     "the limit is 536870912",
	"\x00\xc3\x02\x02\x00a":        "compressed string is damaged",
	"\x01\x00":                     "empty",
	"\x02\x02\x011\xc0\x01":        `the member "1" comes twice`,
	"\x04\x02\x01f\x01a\x01f\x01b": `the field "f" comes twice`,
	"\x03\x01\x01a\xfd":            "not a number",
	"\x05\x01\x01a" + hand64(math.Float64bits(math.NaN())): "not a number",
	"\x11" + handListpack("a nan"):                         "not a number",
	"\x11" + handListpack("a 1x"):                          "not a number",
	"\x11" + handListpack("a 1 a 2"):                       `the member "a" comes twice`,
	"\x10" + handListpack("a b c"):                         "listpack is damaged",
	"\x12\x01\x03":                                         "unknown kind 3",
	"\x08":                                                 "unknown type 8",
	"\x19" + hand64(7) + handListpack("f v 7"):             "deadlines on its fields",

	"\x07" + handModule("MBbloom--", 4):                   `RedisBloom's type "MBbloom--"`,
	"\x07" + handModule("ReJSON-RL", 3):                   `module type "ReJSON-RL"`,
	"\x07" + handModule("redigo-bf", 2):                   `version 2 of the type "redigo-bf"`,
	"\x07" + handModule("redigo-bf", 1) + "\x02\x01\x00":  "not a string",
	"\x07" + handModule("redigo-bf", 1) + "\x05\x01a\x00": "not an encoded filter",

	"\x0f" + handNodes("2 0 1 f 0  2 1 0 a 4  2 0 0 b 4"):                   "entry 1-0 is out of order",
	"\x0f" + handNodes("1 0 1 f 0  2 0 0 a 5"):                              "node of the stream is damaged",
	"\x0f" + handNodes("1 0 0 0  2 0 0 3"):                                  "node of the stream is damaged",
	"\x0f\x00\x00\x00\x00\x02" + strings.Repeat("\x01g\x00\x00\x00\x00", 2): `the group "g" comes twice`,
	handGroup("\x00\x01" + oneConsumer):                                     "not pending",
	handGroup("\x02" + onePending + onePending):                             `the pending entry "1-0" comes twice`,
	handGroup("\x01" + handID(0)):                                           "the ID 0-0",
	handGroup("\x01" + onePending + "\x02" + oneConsumer + oneConsumer):     `the consumer "c" comes twice`,
}

func TestDecodeOldEncodings(t *testing.T) {
	for value, want := range handValues {
		entry, err := new(Codec).Decode(handPayload(value, 9))
		require.NoError(t, err, want)
		assert.Equal(t, want, spell(entry))
	}
}

func TestDecodeRefusals(t *testing.T) {
	for value, want := range handRefusals {
		_, err := new(Codec).Decode(handPayload(value, 12))
		assert.ErrorContains(t, err, want, "%q", value)
	}
	for _, payload := range [][]byte{nil, []byte("\x00\x01a\x0a\x00" + hand64(0))} {
		_, err := new(Codec).Decode(payload)
		assert.ErrorIs(t, err, ErrFooter)
	}
}

func TestDecodeJoinsASketchsStrings(t *testing.T) {
	sketch, err := countmin.New(4, 2)
	require.NoError(t, err)
	b := sketch.AppendBinary(nil)
	value := "\x07" + handModule("redigo-cm", 1)
	for part := range slices.Chunk(b, 10) {
		value += "\x05" + handString(string(part))
	}
	entry, err := new(Codec).Decode(handPayload(value+"\x00", 10))
	require.NoError(t, err)
	assert.Equal(t, store.CountMin{Sketch: sketch}, entry.Object)
}

func TestExpansionIsBounded(t *testing.T) {
	var words strings.Builder
	words.WriteString("0 0 1 " + strings.Repeat("n", 4000) + " 0")
	for i := range 1000 {
		fmt.Fprintf(&words, " 2 %d %d v 4", i/100, i%100)
	}
	_, err := new(valueReader).wholeValue([]byte("\x0f"+handNodes(words.String())), version{number: 9})
	require.ErrorContains(t, err, "field names expand")

	r := valueReader{input: input{window: []byte("\xc3\x05\x40\x64\x00a\xe0\x5a\x00"), expansionLeft: 99}}
	assert.Empty(t, r.appendString(nil, maxString))
	assert.ErrorContains(t, r.err, "expands to more")
}

// FuzzDecode adds the footer itself, so that changed bytes reach the parsers.
func FuzzDecode(f *testing.F) {
	for _, value := range slices.Concat(slices.Collect(maps.Keys(handValues)), slices.Collect(maps.Keys(handRefusals)), newValues) {
		f.Add(value)
	}
	f.Fuzz(func(t *testing.T, value string) {
		entry, err := new(Codec).Decode(handPayload(value, newestRedisVersion))
		if err != nil {
			entry, err = new(Codec).Decode(handPayload(value, newestValkeyVersion))
		}
		if err != nil {
			return
		}
		again, err := new(Codec).Decode(new(Codec).Encode(entry))
		require.NoError(t, err)
		require.Equal(t, spell(entry), spell(again))
	})
}
