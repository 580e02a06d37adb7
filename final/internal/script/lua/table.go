package lua

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// Table is Lua's only data structure. The keys from 1 up to some size are indexes into an
// array, and all others are in a hash table. The size is chosen so that the array is more
// than half full. So a list costs one value an item, and t[1000000] = true costs one node.
//
// Programs can see a table's layout, in the order of pairs and in the length of a list
// with holes. So each step here is the one that Lua 5.1 takes.
type Table struct {
	Meta     *Table
	array    []Value
	nodes    []node // a power of two of them, or none
	free     int32  // the nodes from here up have keys
	first    int32  // no position before this one has a value
	mark     mark
	ReadOnly bool
}

// node is an entry of the hash table. Keys with the same home are chained through spare
// nodes. A deleted key stays, with a nil value, so that a traversal can go on from it.
type node struct {
	key, value Value
	next       int32 // 1 + the index of the next in the chain, or 0
}

// NewTable returns a table with room for some items and some other keys.
func (t *Thread) NewTable(items, others int) *Table {
	t.Charge(tableSize)
	table := &Table{}
	if items > 0 || others > 0 {
		table.resize(t, items, others)
	}
	return table
}

// Resize gives a table room for this many items.
func (t *Thread) Resize(table *Table, items int) { table.resize(t, items, len(table.nodes)) }

// Clear makes the table as good as new. It keeps a small array for use again.
func (t *Table) Clear() {
	if clear(t.array); cap(t.array) > 64 {
		t.array = nil
	}
	*t = Table{array: t.array[:0]}
}

// item returns the array's slot for key, or nil.
func (t *Table) item(key Value) *Value {
	if i := int(key.Float()) - 1; key.IsNumber() && uint(i) < uint(len(t.array)) && float64(i+1) == key.Float() {
		return &t.array[i]
	}
	return nil
}

// lookup returns the index of the node for a key that has been through asKey, or -1.
func (t *Table) lookup(key Value) int {
	if len(t.nodes) == 0 {
		return -1
	}
	i := key.home(len(t.nodes))
	for ; i >= 0; i = int(t.nodes[i].next) - 1 {
		if found := t.nodes[i].key; found.bits == key.bits && (found == key || found.IsString() && found.Text() == key.Text()) {
			break
		}
	}
	return i
}

// named is find for a name in a program, whose hash is known. The table may be nil. The slot of
// a deleted key counts as none.
func (t *Table) named(name Value) *Value {
	if t == nil || len(t.nodes) == 0 {
		return nil
	}
	for i := name.hash() & (len(t.nodes) - 1); i >= 0; i = int(t.nodes[i].next) - 1 {
		if n := &t.nodes[i]; n.key.bits == name.bits && (n.key == name || n.key.Equal(name)) && !n.value.IsNil() {
			return &n.value
		}
	}
	return nil
}

// find returns where key's value is kept, or nil.
func (t *Table) find(key Value) *Value {
	if slot := t.item(key); slot != nil || len(t.nodes) == 0 {
		return slot
	}
	if i := t.lookup(key.asKey()); i >= 0 && !key.IsNil() {
		return &t.nodes[i].value
	}
	return nil
}

// Get is t[key] without metamethods.
func (t *Table) Get(key Value) Value {
	if slot := t.find(key); slot != nil {
		return *slot
	}
	return Nil
}

// Item is Get for an integer.
func (t *Table) Item(i int) Value {
	if uint(i-1) < uint(len(t.array)) {
		return t.array[i-1]
	}
	return t.Get(Int(i))
}

// Field is Get for a string.
func (t *Table) Field(name string) Value { return t.Get(String(name)) }

// Set is table[key] = value without metamethods.
func (t *Thread) Set(table *Table, key, value Value) { t.set(table, key, value, nil) }

// SetItem is Set for an integer.
func (t *Thread) SetItem(table *Table, i int, value Value) {
	if uint(i-1) < uint(len(table.array)) && !table.ReadOnly {
		table.array[i-1], table.first = value, min(table.first, int32(i-1))
		return
	}
	t.Set(table, Int(i), value)
}

func (t *Thread) set(table *Table, key, value Value, at *site) {
	slot := table.find(key)
	switch t.budget -= key.weight(); {
	case table.ReadOnly:
		t.fail(at, ReadOnlyMessage)
	case slot != nil:
	case key.IsNil():
		t.fail(at, "table index is nil")
	case key.IsNumber() && math.IsNaN(key.Float()):
		t.fail(at, "table index is NaN")
	default:
		slot, table.first = table.insert(t, key.asKey()), 0 // another key may have moved
	}
	if *slot = value; !value.IsNil() {
		table.first = 0
	}
}

// ReadOnlyMessage is the error for a change to a table that is ReadOnly.
const ReadOnlyMessage = "Attempt to modify a readonly table"

// insert returns the slot for a key that has no node. If another key is at its home and
// does not belong there, that one moves (Brent's variation), so chains never merge.
func (t *Table) insert(thread *Thread, key Value) *Value {
	if slot := t.item(key); slot != nil {
		return slot
	}
	if len(t.nodes) == 0 {
		return t.rehash(thread, key)
	}
	at := key.home(len(t.nodes))
	home := &t.nodes[at]
	if home.value.IsNil() {
		home.key = key
		return &home.value
	}
	for t.free > 0 && !t.nodes[t.free-1].key.IsNil() {
		t.free--
	}
	if t.free == 0 {
		return t.rehash(thread, key)
	}
	spare := &t.nodes[t.free-1]
	previous := home.key.home(len(t.nodes))
	if previous == at {
		*spare, home.next = node{key: key, next: home.next}, t.free
		return &spare.value
	}
	for int(t.nodes[previous].next) != at+1 {
		previous = int(t.nodes[previous].next) - 1
	}
	t.nodes[previous].next = t.free
	*spare, *home = *home, node{key: key}
	return &home.value
}

// rehash chooses new sizes for both parts of a full table, and then inserts key.
func (t *Table) rehash(thread *Thread, key Value) *Value {
	var indexes [32]int32 // how many keys are 1, 2, 3 to 4, 5 to 8, and so on
	keys := 0
	count := func(key Value) {
		keys++
		if i := int(key.Float()); key.IsNumber() && 1 <= i && int64(i) <= 1<<(len(indexes)-1) && float64(i) == key.Float() {
			indexes[bits.Len(uint(i-1))]++
		}
	}
	count(key)
	for i, v := range t.array {
		if !v.IsNil() {
			keys++
			indexes[bits.Len(uint(i))]++
		}
	}
	for i := range t.nodes {
		if !t.nodes[i].value.IsNil() {
			count(t.nodes[i].key)
		}
	}
	size, inArray, below := 0, 0, 0
	for power := 0; power < len(indexes) && 1<<power/2 < keys; power++ {
		if below += int(indexes[power]); below > 1<<power/2 {
			size, inArray = 1<<power, below
		}
	}
	if thread.budget -= len(t.array); size == 1 && cap(t.array) == 0 { // a list has begun, and is likely to go on
		thread.Charge(4 * valueSize)
		t.array = make([]Value, 0, 4)
	}
	t.resize(thread, size, keys-inArray)
	return t.insert(thread, key)
}

func (t *Table) resize(thread *Thread, items, others int) {
	if others > 0 {
		others = 1 << bits.Len(uint(others-1))
	}
	array, nodes := t.array, t.nodes
	thread.Charge(others * nodeSize)
	if len(array) <= items && items <= cap(array) {
		t.array = array[:items]
	} else {
		thread.Charge(items * valueSize)
		t.array = make([]Value, items)
		copy(t.array, array)
	}
	if t.nodes, t.free, t.first = nil, int32(others), 0; others > 0 {
		t.nodes = make([]node, others)
	}
	for i := items; i < len(array); i++ {
		if !array[i].IsNil() {
			*t.insert(thread, Int(i+1)) = array[i]
		}
	}
	for _, n := range slices.Backward(nodes) {
		if !n.value.IsNil() {
			*t.insert(thread, n.key) = n.value
		}
	}
}

// Len is #t: a border, which is an index that has a value while the next has none, or 0.
func (t *Table) Len() int {
	if array := t.array; len(array) > 0 && array[len(array)-1].IsNil() {
		return border(0, len(array), func(i int) bool { return array[i-1].IsNil() })
	}
	present, absent := len(t.array), len(t.array)+1
	for len(t.nodes) > 0 && !t.Item(absent).IsNil() && int64(absent) < 1<<52 {
		present, absent = absent, 2*absent
	}
	return border(present, absent, func(i int) bool { return t.Item(i).IsNil() })
}

// border bisects between an index that has a value, or 0, and a greater one that has none.
func border(present, absent int, isNil func(i int) bool) int {
	for absent-present > 1 {
		if middle := (present + absent) >> 1; isNil(middle) {
			absent = middle
		} else {
			present = middle
		}
	}
	return present
}

// after returns the first entry after a position, and its own position, which is 0 if there
// is none. Positions count from 1, through the array and then through the nodes.
//
// It remembers where the first entry is. So a program that takes entries until the table is
// empty does not pass the empty places again and again.
func (t *Thread) after(table *Table, position int) (next int, key, value Value) {
	position = max(position, int(table.first))
	for fromStart := position == int(table.first); position < len(table.array)+len(table.nodes); position++ {
		if i := position - len(table.array); i < 0 {
			key, value = Int(position+1), table.array[position]
		} else {
			key, value = table.nodes[i].key, table.nodes[i].value
		}
		if !value.IsNil() {
			return position + 1, key, value
		}
		if t.budget--; fromStart {
			table.first++
		}
	}
	return 0, Nil, Nil
}

// All yields a table's keys and values in the order of pairs.
func (t *Thread) All(table *Table) iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		at, key, value := t.after(table, 0)
		for at > 0 && yield(key, value) {
			at, key, value = t.after(table, at)
		}
	}
}

func next(t *Thread) int {
	table, key, position := t.TableArg(1), t.Arg(2), 0
	if table.item(key) != nil {
		position = int(key.Float())
	} else if !key.IsNil() {
		if position = len(table.array) + table.lookup(key.asKey()) + 1; position == len(table.array) {
			t.Throw(String("invalid key to 'next'"))
		}
	}
	if _, key, value := t.after(table, position); !key.IsNil() {
		return t.Return(key, value)
	}
	return t.Return(Nil)
}

func nextItem(t *Thread) int {
	index := t.IntArg(2) + 1
	if value := t.TableArg(1).Item(index); !value.IsNil() {
		return t.Return(Int(index), value)
	}
	return 0
}

// Next and NextItem are the functions that pairs and ipairs return. A for loop knows them,
// and walks the table without calling them.
var (
	Next     Value
	NextItem Value
)

func init() {
	Next, NextItem = (&Function{native: next}).Value(), (&Function{native: nextItem}).Value()
}
