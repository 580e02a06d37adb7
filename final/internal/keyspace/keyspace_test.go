package keyspace

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLettersReadBackAsInRedis(t *testing.T) {
	for text, want := range map[string]string{"": "", "KEAmn": "AKEm", "nmdtexzhsl$gE": "AEm", "nmdtexzhsl$E": "$lshzxetdnEm"} {
		var classes Classes
		require.NoError(t, classes.Set(text))
		assert.Equal(t, want, classes.String())
	}
	assert.Error(t, new(Classes).Set("KQ"))
}

func TestAllLeavesOutMissesAndNewKeys(t *testing.T) {
	for event, want := range map[string]bool{"set": true, "xadd": true, "evicted": true, "new": false, "keymiss": false, "bf.add": false} {
		assert.Equal(t, want, All.Includes(event), event)
	}
}
