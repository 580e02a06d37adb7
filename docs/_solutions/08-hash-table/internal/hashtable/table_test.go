package hashtable_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/hashtable"
)

// The same random operations go to a table and to a Go map. Phases that mostly
// add keys alternate with phases that only delete, so the table grows and shrinks.
func TestTableAgreesWithMap(t *testing.T) {
	const keys = 300
	rng := rand.New(rand.NewPCG(1, 2))
	table, model := hashtable.New[int](), map[string]int{}
	for step := range 12_000 {
		key := strconv.Itoa(rng.IntN(keys))
		adding := step/2000%2 == 0
		operation := fmt.Sprintf("step %d, Delete(%q)", step, key)
		if adding && rng.IntN(10) > 0 {
			operation = fmt.Sprintf("step %d, Put(%q, %d)", step, key, step)
			table.Put(key, step)
			model[key] = step
		} else {
			table.Delete(key)
			delete(model, key)
		}
		require.Equal(t, len(model), table.Len(), "Len after %s", operation)

		key = strconv.Itoa(rng.IntN(keys))
		want, wantFound := model[key]
		got, found := table.Get(key)
		require.Equal(t, wantFound, found, "whether Get finds %q after %s", key, operation)
		require.Equal(t, want, got, "the value of %q after %s", key, operation)
	}
}
