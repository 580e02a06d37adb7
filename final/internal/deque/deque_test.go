package deque

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAgainstSlice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	d, model := &Deque{}, []string{}
	for step := range 20_000 {
		i := []int{0, len(model), rng.IntN(len(model) + 1)}[rng.IntN(3)]
		value := strings.Repeat("abc"[step%3:][:1], rng.IntN(3)<<(rng.IntN(50)/49*12))
		from := max(i-rng.IntN(1+step%150), 0)
		op := rng.IntN(100)
		switch {
		case op < 1:
			d.Delete(from, i)
			model = slices.Delete(model, from, i)
		case op < 5:
			d.DeleteEqual(from, i, []byte(value))
			kept := slices.DeleteFunc(slices.Clone(model[from:i]), func(s string) bool { return s == value })
			model = slices.Replace(model, from, i, kept...)
		case op < 25 && i < len(model):
			require.Equal(t, model[i], string(d.At(i)))
			d.Delete(i, i+1)
			model = slices.Delete(model, i, i+1)
		default:
			d.Insert(i, []byte(value))
			model = slices.Insert(model, i, value)
		}
		require.Equal(t, len(model), d.Len())
		if b, ok := d.Packed(); ok {
			d.View(b)
		}
		if step%500 == 0 {
			d = d.Clone()
			forward, backward := make([]string, len(model)), make([]string, len(model))
			for i, element := range d.From(0) {
				forward[i] = string(element)
			}
			for i, element := range d.Backward() {
				backward[i] = string(element)
			}
			require.Equal(t, model, forward)
			require.Equal(t, model, backward)
		}
	}
	d.Delete(0, d.Len())
	require.Zero(t, d.Size())
}
