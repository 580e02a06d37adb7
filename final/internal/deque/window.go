package deque

import "slices"

// window is a slice with spare room before its items as well as after them, so that
// it grows and shrinks at either end without moving them. What it removes it clears,
// for the garbage collector's sake.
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

// set replaces the items with a copy of others.
func (w *window[T]) set(items []T) {
	w.buffer, w.start = append(w.buffer[:0], items...), 0
}

// shrink gives up the spare room, if that is more than limit.
func (w *window[T]) shrink(limit int) {
	if cap(w.buffer)-w.len() > limit {
		w.buffer, w.start = slices.Clone(w.items()), 0
	}
}

// replace puts items in place of those from index from up to index to. It moves
// those before them or those after them, whichever are fewer.
func (w *window[T]) replace(from, to int, items []T) {
	growth, after := len(items)-(to-from), w.len()-to
	switch {
	case growth == 0:
	case from < after || (from == after && w.start > w.roomAfter()):
		if growth > w.start {
			w.makeRoom(growth, true)
		}
		copy(w.buffer[w.start-growth:], w.items()[:from])
		clear(w.items()[:max(-growth, 0)])
		w.start -= growth
	default:
		if growth > w.roomAfter() {
			w.makeRoom(growth, false)
		}
		old := w.items()
		w.buffer = w.buffer[:len(w.buffer)+growth]
		copy(w.items()[to+growth:], old[to:])
		clear(old[min(w.len(), len(old)):])
	}
	copy(w.items()[from:], items)
}

// makeRoom makes room for n items at one end. It leaves room in proportion to the
// items too, so that moving them all is rare. The other end keeps up to half of that.
func (w *window[T]) makeRoom(n int, atFront bool) {
	items, buffer := w.items(), w.buffer
	needed := len(items) + n
	if cap(buffer) < needed+len(items)/8 {
		buffer = slices.Grow([]T(nil), needed+len(items)/3)
	}
	half := (cap(buffer) - needed) / 2
	if atFront {
		w.start = cap(buffer) - len(items) - min(w.roomAfter(), half)
	} else {
		w.start = min(w.start, half)
	}
	w.buffer = buffer[:w.start+len(items)]
	copy(w.items(), items)
	clear(w.buffer[:w.start])
	clear(w.buffer[len(w.buffer):cap(w.buffer)])
}
