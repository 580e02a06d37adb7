package crc64

import (
	"hash/crc64"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCheckValue(t *testing.T) {
	assert.Equal(t, uint64(0xe9c6d914c4b8d9ca), Update(0, []byte("123456789")))
}

// The standard library inverts the CRC before and after, and Redis does not.
func TestAgainstTheStandardLibrary(t *testing.T) {
	data := make([]byte, 100)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	want := ^crc64.Update(^uint64(0), crc64.MakeTable(polynomial), data)
	for i := range data {
		require.Equal(t, want, Update(Update(0, data[:i]), data[i:]))
	}
}
