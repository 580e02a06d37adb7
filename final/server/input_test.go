package server

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInputKeepsItsBytesAndLittleMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var in input
	var model []byte
	for step := range 3000 {
		fresh := bytes.Repeat([]byte{byte(step)}, rng.IntN(1<<rng.IntN(17)))
		model = append(model, fresh...)
		if rng.IntN(2) == 0 { // as a read does
			room := in.room(readSize)
			fresh = room[:copy(room, fresh)]
		}
		in.add(fresh)
		used := []int{0, 0, rng.IntN(len(model) + 1), len(model)}[rng.IntN(4)]
		model = model[used:]
		in.keep(in.bytes[used:])
		require.True(t, bytes.Equal(model, in.bytes), "step %d", step)
		require.LessOrEqual(t, cap(in.bytes), 4*len(model)+4*smallInput, "step %d", step)
	}
	in.keep(nil)
	assert.Nil(t, in.pooled)
}
