package dict

import "encoding/binary"

func isLong(key, value []byte) bool {
	return max(len(key), len(value)) > maxShortItem
}

// put stores an entry, unless that would exceed the limits.
func (p *packed) put(key, value []byte) (added, fits bool) {
	i, at, old := p.find(key)
	added = i < 0
	if !added && len(old) == len(value) {
		copy(old, value)
		return false, true
	}
	end, limit, long := p.end, maxPackedBytes, p.long || isLong(key, value)
	if added {
		at = p.end
	} else {
		end = p.skip(at, 1)
	}
	if long {
		limit = maxLongBytes
	}
	if len(p.b)-(end-at)+len(key)+len(value) > limit || (added && p.count == p.maxCount()) {
		return false, false
	}
	growth := p.write(at, end, key, value)
	p.long = long && p.indexed
	switch {
	case added && p.indexed:
		p.index(at, key)
	case added && p.count == maxUnindexed:
		p.buildIndex()
	case added:
		p.count++
	case p.indexed:
		for j, n := i/stride+1, p.offsets(); j < n; j++ {
			p.setOffset(j, p.offsetOf(j)+growth)
		}
	}
	p.writeCount()
	return added, true
}

// write puts an entry in place of the bytes from at to end, and returns by how much they grew.
func (p *packed) write(at, end int, key, value []byte) (growth int) {
	lengths := p.appendLengths(make([]byte, 0, 4), key, value)
	size := len(lengths) + len(key) + len(value)
	p.resize(at, end, size)
	_ = append(append(append(p.b[:at], lengths...), key...), value...)
	growth = size - (end - at)
	p.end += growth
	return growth
}

func (p *packed) appendLengths(b, key, value []byte) []byte {
	b = appendLength(b, len(key))
	if p.keysOnly {
		return b
	}
	return appendLength(b, len(value))
}

// index counts the entry at an offset, and adds it to the index as the last.
func (p *packed) index(at int, key []byte) {
	if p.count%stride == 0 {
		p.resize(p.tagsAt(), p.tagsAt(), offsetSize)
		p.setOffset(p.count/stride, at)
	}
	p.count++
	p.b = append(p.b[:p.tagsAt()+p.count-1], tagOf(key))
}

func (p *packed) buildIndex() {
	p.indexed, p.count = true, 0
	for at := 0; at < p.end; {
		key, value, next := p.entry(at)
		p.long = p.long || isLong(key, value)
		p.index(at, key)
		at = next
	}
}

// remove deletes the i-th entry, which is at an offset.
func (p *packed) remove(i, at int) {
	end := p.skip(at, 1)
	if p.indexed {
		p.unindex(i, end-at)
	}
	p.resize(at, end, 0)
	p.end -= end - at
	p.count--
	p.writeCount()
}

// unindex takes the i-th entry, of size bytes, out of the index. Each later offset
// passes to the entry that follows its own.
func (p *packed) unindex(i, size int) {
	for j, n := i/stride+1, p.offsets(); j < n; j++ {
		p.setOffset(j, p.skip(p.offsetOf(j), 1)-size)
	}
	tags := p.tagsAt()
	p.resize(tags+i, tags+i+1, 0)
	if p.count%stride == 1 {
		p.resize(tags-offsetSize, tags, 0)
	}
}

func (p *packed) setOffset(i, at int) {
	binary.LittleEndian.PutUint16(p.b[p.end+i*offsetSize:], uint16(at))
}
