package stdlib

import "example.com/redigo/internal/script/lua"

func openTable(t *lua.Thread) {
	t.OpenLibrary("table", lua.Library{
		"concat": concat, "insert": insert, "remove": remove, "sort": sort,
		"maxn": maxN, "foreach": forEach, "foreachi": forEachItem,
		"getn": func(t *lua.Thread) int { return t.Return(lua.Int(t.TableArg(1).Len())) },
		"setn": func(t *lua.Thread) int { t.TableArg(1); return t.Errorf("'setn' is obsolete") },
	})
}

func maxN(t *lua.Thread) int {
	largest := 0.0
	for key := range t.All(t.TableArg(1)) {
		if t.Spend(1); key.IsNumber() {
			largest = max(largest, key.Float())
		}
	}
	return t.Return(lua.Number(largest))
}

func forEach(t *lua.Thread) int {
	table, visit := t.TableArg(1), t.FunctionArg(2)
	for key, value := range t.All(table) {
		if result := t.Call(visit, key, value); !result.IsNil() {
			return t.Return(result)
		}
	}
	return 0
}

func forEachItem(t *lua.Thread) int {
	table, visit := t.TableArg(1), t.FunctionArg(2)
	for i := range table.Len() {
		if result := t.Call(visit, lua.Int(i+1), table.Item(i+1)); !result.IsNil() {
			return t.Return(result)
		}
	}
	return 0
}

func concat(t *lua.Thread) int {
	separator, table, out := lua.Optional(t, t.StringArg, 2, ""), t.TableArg(1), t.NewBuffer()
	first, last := lua.Optional(t, t.Int32Arg, 3, 1), lua.Optional(t, t.Int32Arg, 4, table.Len())
	for i := first; i <= last; i++ {
		if !out.WriteValue(table.Item(i)) {
			t.Errorf("invalid value (%s) at index %d in table for 'concat'", table.Item(i).Kind(), i)
		}
		if i < last {
			out.Write(separator)
		}
	}
	return t.Return(out.Finish())
}

func insert(t *lua.Thread) int {
	table := t.TableArg(1)
	end := table.Len() + 1
	position := end
	if t.Top() == 3 {
		position = t.Int32Arg(2)
	} else if t.Top() != 2 {
		t.Errorf("wrong number of arguments to 'insert'")
	}
	for i := end; i > position; i-- {
		t.Spend(1)
		t.SetItem(table, i, table.Item(i-1))
	}
	t.SetItem(table, position, t.Arg(t.Top()))
	return 0
}

func remove(t *lua.Thread) int {
	table := t.TableArg(1)
	last := table.Len()
	position := lua.Optional(t, t.Int32Arg, 2, last)
	if position < 1 || position > last {
		return 0
	}
	t.Push(table.Item(position))
	for i := position; i < last; i++ {
		t.Spend(1)
		t.SetItem(table, i, table.Item(i+1))
	}
	t.SetItem(table, last, lua.Nil)
	return 1
}

// sorter makes the same comparisons and swaps as Lua 5.1. No quicksort is stable, but each is
// repeatable: a script that sorts jobs by priority sees equal ones come out in one particular
// order, and Go's sort would give another.
type sorter struct {
	t     *lua.Thread
	table *lua.Table
	order lua.Value // a function, or nil for <
}

func sort(t *lua.Thread) int {
	s := sorter{t, t.TableArg(1), lua.Optional(t, t.FunctionArg, 2, lua.Nil)}
	s.sort(1, s.table.Len())
	return 0
}

func (s *sorter) less(i, j int) bool {
	if s.t.Spend(1); s.order.IsNil() {
		return s.t.Less(s.table.Item(i), s.table.Item(j))
	}
	return s.t.Call(s.order, s.table.Item(i), s.table.Item(j)).IsTrue()
}

func (s *sorter) swap(i, j int) {
	a, b := s.table.Item(i), s.table.Item(j)
	s.t.SetItem(s.table, i, b)
	s.t.SetItem(s.table, j, a)
}

// sort takes as its pivot the median of the first, middle and last items, as Sedgewick does.
// It calls itself only for the smaller part, so its depth is logarithmic.
func (s *sorter) sort(first, last int) {
	for first < last {
		middle := (first + last) / 2
		if s.less(last, first) {
			s.swap(first, last)
		}
		if middle > first && s.less(middle, first) {
			s.swap(middle, first)
		} else if middle > first && s.less(last, middle) {
			s.swap(middle, last)
		}
		if last-first <= 2 {
			return
		}
		if pivot := s.partition(first, middle, last); pivot-first < last-pivot {
			s.sort(first, pivot-1)
			first = pivot + 1
		} else {
			s.sort(pivot+1, last)
			last = pivot - 1
		}
	}
}

// partition moves the middle item to its final place, which it returns. The first and last
// items stop the scans from running off the ends, unless the order contradicts itself.
func (s *sorter) partition(first, middle, last int) int {
	const contradiction = "invalid order function for sorting"
	pivot := last - 1
	s.swap(middle, pivot)
	for i, j := first, pivot; ; s.swap(i, j) {
		for i++; s.less(i, pivot); i++ {
			if i > last {
				s.t.Errorf(contradiction)
			}
		}
		for j--; s.less(pivot, j); j-- {
			if j < first {
				s.t.Errorf(contradiction)
			}
		}
		if j < i {
			s.swap(pivot, i)
			return i
		}
	}
}
