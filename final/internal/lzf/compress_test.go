package lzf

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCompressRoundTrip(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{})
	rng := rand.New(noise)
	for range 300 {
		piece := make([]byte, 1+rng.IntN(10_000)>>rng.IntN(12))
		_, _ = noise.Read(piece)
		_, shrinks := Compress(nil, piece)
		require.False(t, shrinks, "noise cannot shrink")

		src := bytes.Repeat(piece, 10+2000/len(piece))
		for range rng.IntN(20) {
			src[rng.IntN(len(src))]++
		}
		compressed, shrinks := Compress([]byte("x"), src)
		require.True(t, shrinks || len(piece) > 100, "repeats of %d bytes", len(piece))
		if shrinks {
			got, err := Decompress(nil, compressed[1:], len(src))
			require.NoError(t, err)
			require.Equal(t, src, got)
		}
	}
}
