package deque

import "slices"

// window is a slice with spare room before its items as well as after them, so that
// it grows and shrinks at either end without moving them. It clears the items that it
// leaves, so that they keep no memory alive.
type window[T any] struct {
	buffer []T // ends with the items
	start  int
}

func (w *window[T]) items() []T { return w.buffer[w.start:] }

func (w *window[T]) len() int { return len(w.buffer) - w.start }

func (w *window[T]) roomAfter() int { return cap(w.buffer) - len(w.buffer) }

// reset empties w, and gives it room for about n items, all at one end.
func (w *window[T]) reset(n int, atFront bool) {
	if cap(w.buffer) < n || cap(w.buffer) > 2*n+8 {
		w.buffer = slices.Grow([]T(nil), n)
	}
	w.start = 0
	if atFront {
		w.start = cap(w.buffer)
	}
	w.buffer = w.buffer[:w.start]
}

// set replaces the items with a copy of others, and leaves what room it has to both ends.
func (w *window[T]) set(items []T) {
	w.start = max(cap(w.buffer)-len(items), 0) / 2
	w.buffer = append(w.buffer[:w.start], items...)
}

// shrink gives up the spare room, if that is more than limit.
func (w *window[T]) shrink(limit int) {
	if cap(w.buffer)-w.len() > limit {
		w.buffer, w.start = slices.Clone(w.items()), 0
	}
}

// replace returns n items, for the caller to fill, in place of those from index from up
// to index to. It moves those before them or those after them, whichever are fewer.
func (w *window[T]) replace(from, to, n int) []T {
	growth, after := n-(to-from), w.len()-to
	switch {
	case growth == 0:
	case from < after || (from == after && w.start > w.roomAfter()):
		if growth > w.start {
			w.makeRoom(growth, true)
		}
		if from > 0 {
			copy(w.buffer[w.start-growth:], w.items()[:from])
		}
		if growth < 0 {
			clear(w.items()[:-growth])
		}
		w.start -= growth
	default:
		if growth > w.roomAfter() {
			w.makeRoom(growth, false)
		}
		old := w.items()
		w.buffer = w.buffer[:len(w.buffer)+growth]
		if after > 0 {
			copy(w.items()[to+growth:], old[to:])
		}
		if growth < 0 {
			clear(old[w.len():])
		}
	}
	return w.items()[from : from+n]
}

// makeRoom makes room for n items at one end. It leaves room in proportion to the
// items too, so that moving them all is rare. The other end keeps up to half of that.
func (w *window[T]) makeRoom(n int, atFront bool) {
	items, buffer := w.items(), w.buffer
	needed := len(items) + n
	inPlace := cap(buffer) >= needed+len(items)/8
	if !inPlace {
		buffer = slices.Grow([]T(nil), needed+len(items)/4)
	}
	half := (cap(buffer) - needed) / 2
	if atFront {
		w.start = cap(buffer) - len(items) - min(w.roomAfter(), half)
	} else {
		w.start = min(w.start, half)
	}
	w.buffer = buffer[:w.start+len(items)]
	copy(w.items(), items)
	if inPlace {
		clear(buffer[:w.start])
		clear(buffer[len(w.buffer):cap(buffer)])
	}
}
