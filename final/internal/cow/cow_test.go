package cow

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestViewHoldsStillWhileItsSliceChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	live := rng.Perm(50_007)
	want, view := slices.Clone(live), NewView(live)
	var got []int
	for view.More() {
		from := rng.IntN(len(live))
		to := min(from+rng.IntN(2000), len(live))
		view.PreserveRange(from, to)
		clear(live[from:to])
		got = append(got, view.Next()...)
	}
	assert.True(t, slices.Equal(want, got))
	assert.Zero(t, view.Kept())
}

func TestAChangeCopiesOnePageUnlessThatWasRead(t *testing.T) {
	view := NewView(make([]byte, 100*pageSize))
	view.Next()
	view.Preserve(0)
	view.Preserve(3 * pageSize)
	assert.Equal(t, pageSize, view.Kept())
}
