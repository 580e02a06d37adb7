package store

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSizeFollowsKeysToAnyDatabase(t *testing.T) {
	s := New(func() int64 { return 1 })
	empty := s.Size()
	s.DB(3).PutString([]byte("k"), make([]byte, 1000), 50)
	full := s.Size()
	assert.Greater(t, full, empty+1000)

	s.Swap(s.DB(3), s.DB(Databases-1))
	assert.Equal(t, full, s.Size())
	assert.True(t, s.HasDeadlines())

	other := New(func() int64 { return 1 })
	other.Adopt(s)
	assert.Equal(t, full, other.Size())
	other.DB(Databases - 1).Flush()
	assert.Equal(t, empty, other.Size())
}
