package stream

import (
	"slices"
	"unsafe"
)

// A B+ tree that can be copied in constant time.
//
// The values are in the leaves, in the order of their IDs. A copy shares every
// node with the original. Each node names the one tree that may change it, and
// after a copy that is neither of the two. So a write first copies the few nodes
// on its path from the root, and the other tree never sees it.

// fanout is the most items in a leaf, and the most children of any other node.
const fanout = 32

// owner identifies the trees of one stream by its address.
type owner struct {
	unshared int // see Stream.Unshared
}

// tree maps IDs to values. The zero tree is empty.
type tree[V any] struct {
	root  *node[V]
	owner *owner
	len   int
}

// item is a value under its ID. The value comes first, because Go pads a struct
// that ends in an empty field.
type item[V any] struct {
	value V
	id    ID
}

// node is a leaf, with items, or a branch, with children. It is never empty. The
// ID of each child but the first divides it from the child before.
type node[V any] struct {
	owner    *owner
	items    []item[V]
	children []item[*node[V]]
}

// search returns the index of the first item whose ID is at least id.
func search[V any](items []item[V], id ID) (i int, found bool) {
	low, high := 0, len(items)
	if high > 0 && items[high-1].id.Less(id) { // most work is on the latest IDs
		return high, false
	}
	for low < high {
		middle := (low + high) >> 1
		if items[middle].id.Less(id) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(items) && items[low].id == id
}

func (n *node[V]) isLeaf() bool {
	return n.children == nil
}

func (n *node[V]) width() int {
	return len(n.items) + len(n.children)
}

// childFor returns the index of the child in which id belongs.
func (n *node[V]) childFor(id ID) int {
	i, found := search(n.children[1:], id)
	if found {
		return i + 1
	}
	return i
}

// clone returns an equal tree. Neither sees the other's changes, since each gets a new owner.
func (t *tree[V]) clone(ours, theirs *owner) tree[V] {
	t.owner = ours
	return tree[V]{root: t.root, owner: theirs, len: t.len}
}

// own makes *link a node that t may change, and returns it.
func (t *tree[V]) own(link **node[V]) *node[V] {
	if n := *link; n.owner != t.owner {
		t.owner.unshared += n.width() * itemSize[V]()
		*link = &node[V]{t.owner, slices.Clone(n.items), slices.Clone(n.children)}
	}
	return *link
}

// get returns the value of id.
func (t *tree[V]) get(id ID) (value V, found bool) {
	if t.root == nil {
		return value, false
	}
	items := t.leafFor(id).items
	i, found := search(items, id)
	if found {
		value = items[i].value
	}
	return value, found
}

// leafFor returns the leaf in which id belongs. The tree must not be empty.
func (t *tree[V]) leafFor(id ID) *node[V] {
	n := t.root
	for !n.isLeaf() {
		n = n.children[n.childFor(id)].value
	}
	return n
}

// floor returns the last item whose ID is at most id, or nil. It is only to be read.
func (t *tree[V]) floor(id ID) *item[V] {
	n := t.root
	if n == nil {
		return nil
	}
	var before *node[V] // the nearest node whose items all come before n's
	for !n.isLeaf() {
		i := n.childFor(id)
		if i > 0 {
			before = n.children[i-1].value
		}
		n = n.children[i].value
	}
	switch i, found := search(n.items, id); {
	case found:
		return &n.items[i]
	case i > 0:
		return &n.items[i-1]
	}
	return before.last()
}

// last returns the last item from n down, or nil if n is. It is only to be read.
func (n *node[V]) last() *item[V] {
	if n == nil {
		return nil
	}
	for !n.isLeaf() {
		n = n.children[len(n.children)-1].value
	}
	return &n.items[len(n.items)-1]
}

// first returns the first item, or nil. It is only to be read.
func (t *tree[V]) first() *item[V] {
	n := t.root
	if n == nil {
		return nil
	}
	for !n.isLeaf() {
		n = n.children[0].value
	}
	return &n.items[0]
}

// edit returns the value of id, which must be there, for the caller to change.
func (t *tree[V]) edit(id ID) *V {
	n := t.own(&t.root)
	for !n.isLeaf() {
		n = t.own(&n.children[n.childFor(id)].value)
	}
	i, _ := search(n.items, id)
	return &n.items[i].value
}

// editLast returns the last item, or nil, for the caller to change its value.
func (t *tree[V]) editLast() *item[V] {
	if t.root == nil {
		return nil
	}
	n := t.own(&t.root)
	for !n.isLeaf() {
		n = t.own(&n.children[len(n.children)-1].value)
	}
	return &n.items[len(n.items)-1]
}

// put sets the value of id.
func (t *tree[V]) put(id ID, value V) {
	if t.root == nil {
		t.root = &node[V]{owner: t.owner}
	}
	sibling := t.putUnder(t.own(&t.root), item[V]{value, id}, true)
	if sibling.value != nil {
		t.root = &node[V]{owner: t.owner, children: []item[*node[V]]{{value: t.root}, sibling}}
	}
}

// putUnder puts an item under n, which is the last node of its level if last is
// set. If n has to split, it returns the new node that comes after it.
func (t *tree[V]) putUnder(n *node[V], it item[V], last bool) (sibling item[*node[V]]) {
	if n.isLeaf() {
		i, found := search(n.items, it.id)
		if found {
			n.items[i] = it
			return sibling
		}
		t.len++
		if rest := insert(&n.items, i, it, last); rest != nil {
			sibling = item[*node[V]]{&node[V]{owner: t.owner, items: rest}, rest[0].id}
		}
		return sibling
	}
	i := n.childFor(it.id)
	child := t.putUnder(t.own(&n.children[i].value), it, last && i == len(n.children)-1)
	if child.value == nil {
		return sibling
	}
	if rest := insert(&n.children, i+1, child, last); rest != nil {
		sibling = item[*node[V]]{&node[V]{owner: t.owner, children: rest}, rest[0].id}
	}
	return sibling
}

// insert puts it at index i. If there is no room, it splits the items and returns
// the later part. IDs mostly rise, so at the tree's very end the earlier part stays full.
func insert[V any](items *[]item[V], i int, it item[V], last bool) (rest []item[V]) {
	if len(*items) < fanout {
		*items = slices.Insert(*items, i, it)
		return nil
	}
	rest = make([]item[V], 0, fanout)
	if last && i == fanout {
		return append(rest, it)
	}
	const half = fanout / 2
	rest = append(rest, (*items)[half:]...)
	*items = slices.Delete(*items, half, fanout)
	if i > half {
		return slices.Insert(rest, i-half, it)
	}
	*items = slices.Insert(*items, i, it)
	return rest
}

// remove removes id, which must be there.
func (t *tree[V]) remove(id ID) {
	t.removeUnder(t.own(&t.root), id)
	t.len--
	for len(t.root.children) == 1 {
		t.root = t.root.children[0].value
	}
	if t.len == 0 {
		t.root = nil
	}
}

func (t *tree[V]) removeUnder(n *node[V], id ID) {
	if n.isLeaf() {
		i, _ := search(n.items, id)
		n.items = slices.Delete(n.items, i, i+1)
		return
	}
	i := n.childFor(id)
	child := t.own(&n.children[i].value)
	t.removeUnder(child, id)
	if child.width() == 0 {
		n.children = slices.Delete(n.children, i, i+1)
		return
	}
	t.mergeIfSparse(n, i)
	t.mergeIfSparse(n, i-1)
}

// mergeIfSparse joins n's children i and i+1, if both exist and together they
// would still have room to grow.
func (t *tree[V]) mergeIfSparse(n *node[V], i int) {
	if i < 0 || i+1 >= len(n.children) {
		return
	}
	right := n.children[i+1]
	if n.children[i].value.width()+right.value.width() > fanout*3/4 {
		return
	}
	left := t.own(&n.children[i].value)
	left.items = append(left.items, right.value.items...)
	if !left.isLeaf() {
		seam := len(left.children)
		left.children = append(left.children, right.value.children...)
		left.children[seam].id = right.id
	}
	n.children = slices.Delete(n.children, i+1, i+2)
}

// ascend visits the items from id upwards, until visit returns false.
func (n *node[V]) ascend(id ID, visit func(*item[V]) bool) bool {
	switch {
	case n == nil:
	case n.isLeaf():
		start, _ := search(n.items, id)
		for i := start; i < len(n.items); i++ {
			if !visit(&n.items[i]) {
				return false
			}
		}
	default:
		for _, child := range n.children[n.childFor(id):] {
			if !child.value.ascend(id, visit) {
				return false
			}
		}
	}
	return true
}

// descend visits the items from id downwards, until visit returns false.
func (n *node[V]) descend(id ID, visit func(*item[V]) bool) bool {
	switch {
	case n == nil:
	case n.isLeaf():
		end, found := search(n.items, id)
		if found {
			end++
		}
		for i := end - 1; i >= 0; i-- {
			if !visit(&n.items[i]) {
				return false
			}
		}
	default:
		for i := n.childFor(id); i >= 0; i-- {
			if !n.children[i].value.descend(id, visit) {
				return false
			}
		}
	}
	return true
}

// count returns the number of nodes from n down.
func (n *node[V]) count() int {
	if n == nil {
		return 0
	}
	total := 1
	for _, child := range n.children {
		total += child.value.count()
	}
	return total
}

// itemSize estimates the bytes that one item takes, with its share of the nodes.
func itemSize[V any]() int {
	return int(unsafe.Sizeof(item[V]{})) * 5 / 4
}
