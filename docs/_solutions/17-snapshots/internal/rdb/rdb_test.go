package rdb

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChecksumIsRedis(t *testing.T) {
	assert.Equal(t, uint64(0xe9c6d914c4b8d9ca), Checksum(0, []byte("123456789")))
}

func TestLengthBytes(t *testing.T) {
	for n, want := range map[int]string{
		0: "\x00", 63: "\x3f", 64: "\x40\x40", 700: "\x42\xbc", 16383: "\x7f\xff", 16384: "\x80\x00\x00\x40\x00",
	} {
		e := NewEncoder()
		e.Length(n)
		file := e.Finish()
		assert.Equal(t, Header+want+"\xff", string(file[:len(file)-8]), "the length %d", n)
	}
}

func TestDecoderReadsWhatWasWritten(t *testing.T) {
	texts := []string{"", "a\r\n\x00", strings.Repeat("x", 64), strings.Repeat("y", 20000)}
	e := NewEncoder()
	e.Texts(texts)
	e.Uint64(1 << 40)
	d, err := NewDecoder(e.Finish())
	require.NoError(t, err)
	got := d.Texts()
	require.Zero(t, len(texts)-len(got), "texts that were not read back")
	for i, text := range texts {
		if got[i] != text {
			t.Fatalf("text %d is %.20q (%d bytes), want %.20q (%d bytes)", i, got[i], len(got[i]), text, len(text))
		}
	}
	assert.Equal(t, uint64(1<<40), d.Uint64())
	assert.Equal(t, byte(OpEnd), d.Byte())
	require.NoError(t, d.Err)
	d.Byte()
	assert.Error(t, d.Err, "nothing is left")
}

func TestDecoderReadsVersion10(t *testing.T) {
	d, err := NewDecoder([]byte("REDIS0010\x00\x02hi\x03you\xff\x8a\x80\xab\xcb\x5e\x60\x11\x4e"))
	require.NoError(t, err, "the version in the header need not be the one that we write")
	assert.Equal(t, byte(TypeString), d.Byte())
	assert.Equal(t, "hi", d.Text())
}

func TestDecoderNoticesAnyDamage(t *testing.T) {
	e := NewEncoder()
	e.Text("some value")
	file := e.Finish()
	for i := range file {
		damaged := slices.Clone(file)
		damaged[i] ^= 1
		_, err := NewDecoder(damaged)
		require.Error(t, err, "byte %d is changed", i)
		_, err = NewDecoder(file[:i])
		require.Error(t, err, "the file is cut after %d bytes", i)
	}
}

// FuzzDecoder gives any bytes a right checksum. Whatever lengths they claim, the
// decoder must not panic, nor return more than it was given.
func FuzzDecoder(f *testing.F) {
	for _, seed := range []string{"\x01\x01a", "\x80\xff\xff\xff\xff", "\x01\x81\xff\xff\xff\xff\xff\xff\xff\xff", "\xc0\x07"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		e := NewEncoder()
		for _, b := range body {
			e.Byte(b)
		}
		d, err := NewDecoder(e.Finish())
		require.NoError(t, err)
		texts := d.Texts()
		assert.LessOrEqual(t, len(texts), len(body)+1)
		assert.LessOrEqual(t, len(strings.Join(texts, "")), len(body)+1)
	})
}
