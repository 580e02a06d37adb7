package deque_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/deque"
)

// Many short runs make the ring grow with its head in many different slots.
func TestDequeBehavesLikeASlice(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 15))
		var d deque.Deque
		model := []string{}
		for step := range 200 {
			element, operation := strconv.Itoa(step), "PushBack"
			switch choice := random.IntN(5); {
			case choice < 2 && len(model) > 0:
				operation = "PopFront"
				require.Equal(t, model[0], d.PopFront(), "seed %d, step %d: PopFront", seed, step)
				model = model[1:]
			case choice < 3:
				operation = "PushFront"
				d.PushFront(element)
				model = slices.Insert(model, 0, element)
			default:
				d.PushBack(element)
				model = append(model, element)
			}
			when := fmt.Sprintf("seed %d, step %d, after %s", seed, step, operation)
			got := d.Elements()
			require.Equal(t, []int{len(model), len(model)}, []int{d.Len(), len(got)}, "%s: Len, and the length of Elements", when)
			for i := range model {
				if got[i] != model[i] {
					t.Fatalf("%s: element %d of %d is %q, want %q", when, i, len(model), got[i], model[i])
				}
			}
		}
	}
}
