package hashtable

import (
	"iter"
	"math/bits"
)

// The arena.
//
// Records of one size class and one group form a pool: an array, cut into
// pages. A pool has no holes. Freeing a record moves the pool's last one into
// its place, the same trick as in step 5's set. That costs a copy, and buys
// three things. Memory never fragments, because a pool gives whole pages back as
// it shrinks, for any other size to use. The arena knows exactly how many bytes
// it holds. And the i-th record is one calculation away, so a random pick is fair.

const (
	// A Ref is a page's number followed by positionBits for the position in it. With
	// that many, every full page is a multiple of the 8 KB in which Go allocates.
	positionBits = 11
	maxPages     = 1 << (32 - positionBits)
	// pageBits bounds the size of a shared page: 128 KB.
	pageBits = 17
)

func newRef(page uint32, position int) Ref { return Ref(page<<positionBits | uint32(position)) }
func (r Ref) page() uint32                 { return uint32(r >> positionBits) }
func (r Ref) position() int                { return int(r & (1<<positionBits - 1)) }

type arena struct {
	pages    []page   // by number
	unused   []uint32 // numbers of pages that were given back
	pools    [Groups][]pool
	counts   [Groups]int
	bytes    int // of the records
	held     int // of the pages
	expected int // the records that WithRoom was told of, until one is freed
}

type page struct {
	data  []byte
	size  int32 // of each record
	class uint8
	group Group
}

type pool struct {
	pages   []uint32
	count   int
	perPage uint8 // as a power of two
}

func newArena(expected int) arena {
	return arena{expected: expected, pages: make([]page, 1)} // page 0 stays empty, so that no Ref is None
}

// cell returns the bytes that are set aside for the record at a position.
func (p *page) cell(position int) cell {
	if p.class == huge {
		return p.data
	}
	return p.data[position*int(p.size):][:p.size]
}

func (a *arena) cell(ref Ref) cell {
	return a.pages[ref.page()].cell(ref.position())
}

func (p *pool) ref(i int) Ref {
	return newRef(p.pages[i>>p.perPage], i&(1<<p.perPage-1))
}

// alloc appends a record to its pool, and returns it with its value of n bytes.
func (a *arena) alloc(key []byte, n int, group Group) (Ref, []byte) {
	need := recordSize(len(key), n)
	class, size := classOf(need)
	pool := a.pool(group, class, size)
	size = max(need, size)
	if pool.count == len(pool.pages)<<pool.perPage {
		a.extend(pool, page{size: int32(min(size, maxShared)), class: uint8(class), group: group}, size)
	}
	ref := pool.ref(pool.count)
	p := &a.pages[ref.page()]
	if len(p.data) == ref.position()*size {
		a.resizePage(p, min(a.grown(pool.count, group), 1<<pool.perPage)*size)
	}
	pool.count++
	a.counts[group]++
	a.bytes += size
	stored, value := p.cell(ref.position()).format(len(key), n)
	copy(stored, key)
	return ref, value
}

// grown returns for how many records to make room in a first page that count of them fill:
// half as many again or, once a few show it, the pool's share of those that are expected.
func (a *arena) grown(count int, group Group) int {
	const few = 8
	if count < few {
		return 2 * count
	}
	return max(count*3/2, a.expected*count/a.counts[group])
}

// extend gives a pool one more page, for records of size bytes. Its first page
// starts small and grows, so a small table stays small.
func (a *arena) extend(pool *pool, p page, size int) {
	a.resizePage(&p, size*min(max(pool.count, 1), 1<<pool.perPage))
	pool.pages = append(pool.pages, a.addPage(p))
}

// pool returns the pool for a group and a class, whose records have size bytes.
func (a *arena) pool(group Group, class, size int) *pool {
	if lack := class + 1 - len(a.pools[group]); lack > 0 {
		a.pools[group] = append(a.pools[group], make([]pool, lack)...)
	}
	p := &a.pools[group][class]
	if p.pages == nil && class != huge {
		p.perPage = uint8(min(positionBits, pageBits-bits.Len(uint(size-1))))
	}
	return p
}

func (a *arena) addPage(p page) uint32 {
	if last := len(a.unused) - 1; last >= 0 {
		number := a.unused[last]
		a.pages[number], a.unused = p, a.unused[:last]
		return number
	}
	if len(a.pages) == maxPages {
		panic("hashtable: no page numbers are left")
	}
	a.pages = append(a.pages, p)
	return uint32(len(a.pages) - 1)
}

// resizeInPlace changes the length of a value, unless its record would have to
// change pools.
func (a *arena) resizeInPlace(ref Ref, n, keep int, group Group) (value []byte, ok bool) {
	p := &a.pages[ref.page()]
	key, value := p.cell(ref.position()).split()
	if len(value) == n && p.group == group {
		return value, true
	}
	need := recordSize(len(key), n)
	if !p.suits(need) || group != p.group {
		return nil, false
	}
	if p.class == huge && (need > len(p.data) || need < len(p.data)*3/4) {
		size := need + keep/8 // room to spare, so that appending takes linear time
		a.bytes += size - len(p.data)
		a.resizePage(p, size)
	}
	_, value = p.cell(ref.position()).format(len(key), n)
	return value, true
}

// suits reports whether a record in p may stay there at a size of n bytes. Unless it is small, it
// may shrink by two classes, or one that gains and loses an element would move every time.
func (p *page) suits(n int) bool {
	const small = 64
	class, _ := classOf(n)
	sameHeader := (n > maxNarrow) == (p.size > maxNarrow)
	below := int(p.class) - class
	return below == 0 || (below > 0 && below <= 2 && n > small && sameHeader && p.class != huge)
}

// free fills a record's place with the last of its pool, and returns where that was.
func (a *arena) free(hole Ref) (from Ref) {
	p := &a.pages[hole.page()]
	pool := &a.pools[p.group][p.class]
	a.expected = 0
	a.counts[p.group]--
	a.bytes -= len(a.cell(hole))
	pool.count--
	from = pool.ref(pool.count)
	if last := &a.pages[from.page()]; p.class == huge {
		p.data, last.data = last.data, p.data
	} else {
		copy(a.cell(hole), a.cell(from))
	}
	a.shrink(pool)
	return from
}

// shrink gives memory back, but late enough that adding and removing one record
// does not allocate each time.
func (a *arena) shrink(pool *pool) {
	last := len(pool.pages) - 1
	p := &a.pages[pool.pages[last]]
	switch {
	case pool.count <= last<<pool.perPage-(1<<pool.perPage)/2:
		a.held, *p = a.held-len(p.data), page{}
		a.unused, pool.pages = append(a.unused, pool.pages[last]), pool.pages[:last]
	case last == 0 && 4*max(pool.count, 1)*int(p.size) <= len(p.data) && p.class != huge:
		a.resizePage(p, 2*max(pool.count, 1)*int(p.size))
	}
}

func (a *arena) resizePage(p *page, n int) {
	data := make([]byte, n)
	copy(data, p.data)
	p.data, a.held = data, a.held+n-len(p.data)
}

func (a *arena) at(group Group, i int) Ref {
	pools := a.pools[group]
	class := len(pools) - 1 // from the largest down, since those below the smallest in use are empty
	for ; i >= pools[class].count; class-- {
		i -= pools[class].count
	}
	return pools[class].ref(i)
}

// usedPages yields each page of each pool, with the number of records in it.
func (a *arena) usedPages() iter.Seq2[*page, int] {
	return func(yield func(*page, int) bool) {
		for _, pools := range a.pools {
			for _, pool := range pools {
				for i, number := range pool.pages {
					if !yield(&a.pages[number], min(pool.count-i<<pool.perPage, 1<<pool.perPage)) {
						return
					}
				}
			}
		}
	}
}
