package lua

import "errors"

// Go tells nobody what it frees, so a count of allocations cannot tell a program that hoards
// from one that makes garbage. But the count says when the limit could have been passed. Only
// then does measure follow every reference, as a collector does, and add up what is in use.
// So whatever Go code is still building must be on a stack, where measure finds it.

// ErrMemory stops a program whose values take more than State.MaxMemory.
var ErrMemory = errors.New("not enough memory")

// What things take, in bytes.
const (
	valueSize    = 16
	nodeSize     = 40
	tableSize    = 80
	functionSize = 64
	upvalueSize  = 40
	levelSize    = 160  // of Go's stack
	threadSize   = 6000 // with the smallest Go stack that runs anything
	stringWaste  = 8    // on average, since Go rounds sizes up
	closureSize  = 100  // for each node of a syntax tree, once it is compiled

	// MaxString is the length of the longest string.
	MaxString = 512 << 20
	// shortString is the length up to which strings are not worth telling apart.
	shortString = 64
	// largestKept is the size of the largest stack or buffer that is kept for use again.
	largestKept = 64 << 10
)

// mark is the number of the last measure that reached an object.
type mark uint32

type memory struct {
	used, limit int // bytes, with any garbage since the last measure, and at which the next is due
	epoch       mark
	reapAt      int // the number of coroutines at which to look for abandoned ones
}

// Charge must be called before a program allocates. It stops one that has no room for that.
func (t *Thread) Charge(bytes int) {
	t.budget -= bytes >> 4
	if t.used += bytes; t.used > t.limit {
		t.Collect(bytes)
	}
}

// Used returns the bytes that the program takes, with its garbage since the last Collect.
func (s *State) Used() int { return s.used }

// Collect takes the garbage out of the count, and stops the program unless wanted more bytes fit.
func (t *Thread) Collect(wanted int) {
	t.Footprint = max(t.Footprint, t.used)
	if t.used = t.measure() + wanted; t.used > t.MaxMemory {
		t.Stop(ErrMemory)
	}
	t.limit = max(t.MaxMemory, t.used+t.MaxMemory/8) // or a program near the limit would do nothing else
	t.budget, t.reapAt = 0, 0                        // poll may reap, since no value is then on its way anywhere
}

// meter adds up the memory that can be reached from some values.
type meter struct {
	epoch   mark
	bytes   int
	pending []Value // reached, but not looked into
	strings map[Value]bool
}

// measure returns the bytes that the program can still reach.
func (s *State) measure() int {
	s.epoch++
	m := meter{epoch: s.epoch, strings: map[Value]bool{}}
	m.reach(s.Globals.Value())
	m.reach(s.Main.Value())
	for len(m.pending) > 0 {
		last := len(m.pending) - 1
		v := m.pending[last]
		m.pending = m.pending[:last]
		m.lookInto(v)
	}
	return m.bytes
}

func (m *meter) isNew(mark *mark) (isNew bool) {
	isNew, *mark = *mark != m.epoch, m.epoch
	return isNew
}

func (m *meter) reach(v Value) {
	switch text := v.Text(); {
	case len(text) > shortString && m.strings[String(text)]:
	case text != "":
		if m.bytes += len(text) + stringWaste; len(text) > shortString {
			m.strings[String(text)] = true
		}
	case v == Next || v == NextItem: // all states share these
	case v.Table() != nil && m.isNew(&v.Table().mark),
		v.Function() != nil && m.isNew(&v.Function().mark),
		v.Thread() != nil && m.isNew(&v.Thread().mark):
		m.pending = append(m.pending, v)
	}
}

func (m *meter) lookInto(v Value) {
	var values []Value
	if table := v.Table(); table != nil {
		m.bytes += tableSize + len(table.nodes)*nodeSize
		for _, n := range table.nodes {
			m.reach(n.key)
			m.reach(n.value)
		}
		if values = table.array; table.Meta != nil {
			m.reach(table.Meta.Value())
		}
	} else if f := v.Function(); f != nil {
		m.bytes += functionSize + len(f.upvalues)*upvalueSize
		for _, u := range f.upvalues {
			m.reach(*u.value)
		}
		if f.code != nil && m.isNew(&f.code.chunk.mark) {
			m.bytes += f.code.chunk.size
		}
	} else {
		t := v.Thread()
		m.bytes += threadSize + t.peak*levelSize + cap(t.text)
		values = t.stack[:t.top]
		clear(t.stack[t.top:])
	}
	m.bytes += cap(values) * valueSize
	for _, v := range values {
		m.reach(v)
	}
}

// NewString returns a string that has just been made.
func (t *Thread) NewString(s string) Value {
	t.Charge(len(s) + stringWaste)
	return String(s)
}

// CopyString returns a string with the bytes of b.
func (t *Thread) CopyString(b []byte) Value {
	t.Charge(len(b) + stringWaste)
	return String(string(b))
}

// Substring returns part, which is a slice of whole. That is a copy unless whole is short,
// because a slice would keep all of whole alive, unknown to measure.
func (t *Thread) Substring(whole, part string) Value {
	if t.Charge(len(part) + stringWaste); len(whole) > shortString && len(part) < len(whole) {
		part = string([]byte(part)) // for one byte, this does not allocate
	}
	return String(part)
}

// Buffer builds a string. A thread's buffers are stacked in one slice that is used again and
// again, so only the newest unfinished one may be written to.
type Buffer struct {
	t     *Thread
	start int
}

// NewBuffer starts a string.
func (t *Thread) NewBuffer() Buffer { return Buffer{t, len(t.text)} }

// Len returns the number of bytes so far.
func (b Buffer) Len() int { return len(b.t.text) - b.start }

// Bytes returns the bytes so far, which may be changed until the next write.
func (b Buffer) Bytes() []byte { return b.t.text[b.start:] }

// Grow makes room for n more bytes.
func (b Buffer) Grow(n int) {
	t := b.t
	if t.Spend(1 + n>>4); n <= cap(t.text)-len(t.text) {
		return
	}
	if n > MaxString-b.Len() {
		t.Errorf("resulting string too large")
	}
	size := max(len(t.text)+n, cap(t.text)+cap(t.text)/2, 256)
	t.Charge(size)
	t.text = append(make([]byte, 0, size), t.text...)
}

// Write appends s.
func (b Buffer) Write(s string) {
	b.Grow(len(s))
	b.t.text = append(b.t.text, s...)
}

// WriteBytes appends some bytes.
func (b Buffer) WriteBytes(bytes ...byte) { b.Write(frozen(bytes)) }

// WriteNumber appends f with this many significant digits.
func (b Buffer) WriteNumber(f float64, digits int) {
	b.Grow(longestNumber)
	b.t.text = AppendNumber(b.t.text, f, digits)
}

// WriteValue appends a string or a number, and reports whether v is either.
func (b Buffer) WriteValue(v Value) bool {
	if v.IsNumber() {
		b.WriteNumber(v.Float(), PrintedDigits)
		return true
	}
	b.Write(v.Text())
	return v.IsString()
}

// Finish returns the string. A long one takes the buffer's memory with it.
func (b Buffer) Finish() Value {
	t, text := b.t, b.Bytes()
	if b.start == 0 && len(text) > largestKept && len(text) > cap(text)/2 {
		t.text = nil
		return String(frozen(text))
	}
	t.text = t.text[:b.start]
	return t.CopyString(text)
}
