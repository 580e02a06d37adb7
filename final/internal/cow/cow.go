// Package cow keeps a view of a large slice as it was at one instant, while its
// owner goes on changing it.
//
// This is copy-on-write, as the kernel does it after a fork. The slice is divided
// into pages. Before the owner first changes a page, it saves a copy. A reader
// takes the copy if there is one, and otherwise the slice itself.
package cow

import (
	"slices"
	"unsafe"
)

// pageSize is the number of bytes in a page.
const pageSize = 4 << 10

// View is a slice as it was when NewView was called. It is read once, a page at a time.
type View[T any] struct {
	live  []T
	saved map[int][]T // the unread pages that have changed
	next  int         // the first unread page
}

// NewView returns a view of live. From now on, the owner must call Preserve
// before each change to it.
func NewView[T any](live []T) *View[T] {
	return &View[T]{live: live, saved: map[int][]T{}}
}

func (v *View[T]) pageLen() int {
	return pageSize / int(unsafe.Sizeof(v.live[0]))
}

// Len returns the number of elements.
func (v *View[T]) Len() int {
	return len(v.live)
}

// Preserve lets the owner change element i. On a nil view it does nothing.
func (v *View[T]) Preserve(i int) {
	if v != nil {
		v.PreserveRange(i, i+1)
	}
}

// PreserveRange lets the owner change the elements from index from up to, but not including, to.
func (v *View[T]) PreserveRange(from, to int) {
	to = min(to, len(v.live))
	for page := max(from/v.pageLen(), v.next); from < to && page*v.pageLen() < to; page++ {
		if v.saved[page] == nil {
			v.saved[page] = slices.Clone(v.livePage(page))
		}
	}
}

func (v *View[T]) livePage(page int) []T {
	start := page * v.pageLen()
	return v.live[start:min(start+v.pageLen(), len(v.live))]
}

// More reports whether any page is unread.
func (v *View[T]) More() bool {
	return v.next*v.pageLen() < len(v.live)
}

// Next returns the next page, which is valid until the slice next changes.
func (v *View[T]) Next() []T {
	page, changed := v.saved[v.next]
	if !changed {
		page = v.livePage(v.next)
	}
	delete(v.saved, v.next)
	v.next++
	return page
}

// Kept returns the bytes that the copied pages take.
func (v *View[T]) Kept() int {
	return len(v.saved) * pageSize
}
