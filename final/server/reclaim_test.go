package server

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestReclaimsOnlyAfterABulkLoadOrAMassDeletion(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var r reclaimer
	for _, step := range []struct {
		what      string
		megabytes int
		now       int64
		until     int
	}{
		{"a little data", 3, 1000, maxSleep},
		{"a load starts", 50, 2000, reclaimDelay},
		{"it goes on", 100, 2900, reclaimDelay},
		{"it has ended", 100, 3000, reclaimDelay - 100},
		{"the first collection", 100, 2900 + reclaimDelay, maxSleep},
		{"some growth", 110, 5000, maxSleep},
		{"some deletions", 90, 6000, maxSleep},
		{"a mass deletion", 10, 7000, reclaimDelay},
		{"the second collection", 10, 7000 + reclaimDelay, maxSleep},
	} {
		r.observe(step.megabytes<<20, step.now)
		assert.Equal(t, step.until, r.until(step.now), step.what)
		r.stop() // waits for the collection, if one has started
		r.running.Unlock()
	}
	runtime.ReadMemStats(&after)
	assert.Equal(t, before.NumForcedGC+2, after.NumForcedGC)
}
