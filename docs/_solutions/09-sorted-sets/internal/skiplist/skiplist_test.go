package skiplist_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/skiplist"
)

// churn makes the same random changes to a list and to a sorted slice. Many
// elements share a score. After each change, it calls verify with both.
func churn(t *testing.T, verify func(list *skiplist.List, model []skiplist.Element)) {
	const seed = 9
	rng := rand.New(rand.NewPCG(seed, 1))
	list, model := skiplist.New(), []skiplist.Element{}
	var operation string
	defer func() {
		if t.Failed() {
			t.Logf("the last change was %s", operation)
		}
	}()
	for step := range 1000 {
		e := skiplist.Element{Score: float64(rng.IntN(20) - 10), Member: strconv.Itoa(rng.IntN(15))}
		i, found := slices.BinarySearchFunc(model, e, func(a, b skiplist.Element) int {
			return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.Member, b.Member))
		})
		if found {
			operation = fmt.Sprintf("Delete(%v), at step %d of seed %d", e, step, seed)
			list.Delete(e)
			model = slices.Delete(model, i, i+1)
		} else {
			operation = fmt.Sprintf("Insert(%v), at step %d of seed %d", e, step, seed)
			list.Insert(e)
			model = slices.Insert(model, i, e)
		}
		verify(list, model)
	}
}

// requireRange compares a range with the model, and names the first difference.
func requireRange(t *testing.T, list *skiplist.List, model []skiplist.Element, from, to int) {
	got := list.Range(from, to)
	for i, e := range got[:min(len(got), to-from)] {
		if e != model[from+i] {
			t.Fatalf("Range(%d, %d) has %v at rank %d, want %v", from, to, e, from+i, model[from+i])
		}
	}
	if len(got) != to-from {
		t.Fatalf("Range(%d, %d) has %d elements, want %d", from, to, len(got), to-from)
	}
}

func TestOrder(t *testing.T) {
	require.Empty(t, skiplist.New().Range(0, 0))
	churn(t, func(list *skiplist.List, model []skiplist.Element) {
		for _, from := range []int{0, len(model) / 2, len(model)} {
			requireRange(t, list, model, from, len(model))
		}
	})
}

func TestSpans(t *testing.T) {
	churn(t, func(list *skiplist.List, model []skiplist.Element) {
		for rank, e := range model {
			if got := list.Count(func(x skiplist.Element) bool { return x.Less(e) }); got != rank {
				t.Fatalf("Count finds %d elements before %v, want %d", got, e, rank)
			}
			requireRange(t, list, model, rank, rank+1)
		}
		require.Equal(t, len(model), list.Count(func(skiplist.Element) bool { return true }), "Count of all elements")
	})
}
