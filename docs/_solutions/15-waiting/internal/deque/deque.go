// Package deque is a double-ended queue of strings, kept in a ring buffer.
package deque

// Deque is a sequence that grows at both ends in amortized O(1). The zero value
// is empty.
type Deque struct {
	ring []string
	head int // where the first element is
	size int
}

// Len returns the number of elements.
func (d *Deque) Len() int {
	return d.size
}

// At returns the element with index i, which must be less than Len. The first has index 0.
func (d *Deque) At(i int) string {
	return d.ring[d.slot(i)]
}

// PushFront adds an element before the first.
func (d *Deque) PushFront(element string) {
	d.makeRoom()
	d.head = d.slot(len(d.ring) - 1)
	d.ring[d.head] = element
	d.size++
}

// PushBack adds an element after the last.
func (d *Deque) PushBack(element string) {
	d.makeRoom()
	d.ring[d.slot(d.size)] = element
	d.size++
}

// PopFront removes the first element and returns it. The deque must not be empty.
func (d *Deque) PopFront() string {
	element := d.ring[d.head]
	d.ring[d.head] = "" // so that the garbage collector can free it
	d.head = d.slot(1)
	d.size--
	return element
}

// Elements returns a copy of the elements, from the first to the last.
func (d *Deque) Elements() []string {
	elements := make([]string, d.size)
	for i := range elements {
		elements[i] = d.At(i)
	}
	return elements
}

// slot returns the place in the ring that is i steps after the head.
func (d *Deque) slot(i int) int {
	return (d.head + i) % len(d.ring)
}

// makeRoom doubles the ring if it is full.
func (d *Deque) makeRoom() {
	if d.size == len(d.ring) {
		d.ring = append(d.Elements(), make([]string, max(d.size, 4))...)
		d.head = 0
	}
}
