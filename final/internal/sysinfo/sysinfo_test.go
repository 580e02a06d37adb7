package sysinfo

import (
	"bytes"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestResidentFollowsTheMemoryThatIsTouched(t *testing.T) {
	const size = 32 << 20
	touched := bytes.Repeat([]byte{1}, size)
	resident, err := Resident()
	require.NoError(t, err)
	total, err := TotalMemory()
	require.NoError(t, err)

	assert.Greater(t, Heap(), int64(size))
	assert.Greater(t, resident, int64(size))
	assert.Less(t, resident, int64(20*size), "the race detector takes its share")
	assert.Greater(t, total, resident)
	runtime.KeepAlive(touched)
}
