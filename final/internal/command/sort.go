package command

import (
	"bytes"
	"slices"

	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/radix"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

const sortSyntax = "key [BY pattern] [LIMIT offset count] [GET pattern]... [ASC|DESC] [ALPHA]"

var sortKeys = KeyPositions{First: 1, Last: 1, Step: 1, Sorts: true}

var sortSpecs = []Spec{
	{"sort", -2, Write | DenyOOM | Dangerous | CreatesLastKey, sortKeys, sortKey, sortSyntax + " [STORE destination]", "Return or store the elements of a list, set or sorted set, in order."},
	{"sort_ro", -2, ReadOnly | Dangerous, sortKeys, sortKey, sortSyntax, "Return the elements of a list, set or sorted set, in order."},
}

// sortQuery is the options of SORT.
type sortQuery struct {
	by            *sortPattern // nil: each element is its own weight
	unsorted      bool         // a BY has no star
	alpha         bool
	dir           direction
	offset, count int64 // a negative count is no limit
	gets          []sortPattern
	stores        bool
	destination   []byte
}

var getSelf = []sortPattern{{self: true}}

func parseSortQuery(args [][]byte, mayStore bool) (q sortQuery, err error) {
	q.count = -1
	for i := 0; i < len(args) && err == nil; i++ {
		option, left := args[i], len(args)-i-1
		switch {
		case Is(option, "asc"), Is(option, "desc"):
			q.dir = direction(Is(option, "desc"))
		case Is(option, "alpha"):
			q.alpha = true
		case Is(option, "limit") && left >= 2:
			q.offset, q.count, err = parseInts(args[i+1], args[i+2])
			i += 2
		case Is(option, "store") && left >= 1 && mayStore:
			i++
			q.stores, q.destination = true, args[i]
		case Is(option, "by") && left >= 1:
			i++
			q.by = new(parseSortPattern(args[i]))
			q.unsorted = q.unsorted || !q.by.hasStar
		case Is(option, "get") && left >= 1:
			i++
			q.gets = append(q.gets, parseSortPattern(args[i]))
		default:
			err = ErrSyntax
		}
	}
	if len(q.gets) == 0 {
		q.gets = getSelf
	}
	return q, err
}

// sortDestination returns the key, if any, in which SORT with these options stores.
func sortDestination(options [][]byte) [][]byte {
	q, _ := parseSortQuery(options, true)
	if !q.stores {
		return nil
	}
	return [][]byte{q.destination}
}

// sorting is the elements that SORT reads, and their weights: a score and then a text.
// Under ALPHA BY the text is the weight, and the score puts a missing one first.
// Otherwise the text is the element.
type sorting struct {
	elements, texts [][]byte
	scores          []float64
	wanted          indexRange // of the elements, once they are in order
}

func sortKey(c *call) error {
	q, err := parseSortQuery(c.args[1:], c.spec.Flags&Write != 0)
	if err != nil {
		return err
	}
	c.reads = true
	s := &c.sorting
	defer func() { *s = sorting{elements: recycle(s.elements), scores: recycle(s.scores)} }()
	if entry, found := c.lookup(c.args[0]); found {
		if err := c.readSorting(s, entry, &q); err != nil {
			return err
		}
	}
	if !q.stores {
		c.out.Array(s.wanted.len() * len(q.gets))
		c.eachSorted(s, &q, c.out.BulkOrNull)
		return nil
	}
	var list deque.Builder
	c.eachSorted(s, &q, func(value []byte, _ bool) { list.Add(value) })
	c.event = "sortstore"
	c.propagateValueOf(q.destination) // and not the command, since Redis may order ties otherwise
	c.replace(q.destination, store.List{Deque: list.Finish(nil)})
	return nil
}

// eachSorted visits what GET names for each of the wanted elements, in order.
func (c *call) eachSorted(s *sorting, q *sortQuery, visit func(value []byte, found bool)) {
	key := func(i, word int) (value uint64, more bool) {
		switch {
		case q.unsorted:
			value = uint64(i)
		case word == 0:
			value, more = radix.Float(s.scores[i]), true
		default:
			value, more = radix.Text(s.texts[i], word-1)
		}
		return q.dir.orient(value), more
	}
	skip := s.wanted.from
	radix.Least(len(s.elements), s.wanted.to, key, func(i int) {
		if skip--; skip < 0 {
			for g := range q.gets {
				visit(c.lookupPattern(&q.gets[g], s.elements[i]))
			}
		}
	})
}

// readSorting fills s from the collection in an entry.
func (c *call) readSorting(s *sorting, entry store.Entry, q *sortQuery) error {
	if entry.Kind != store.KindList && entry.Kind != store.KindSet && entry.Kind != store.KindZSet {
		return errWrongType
	}
	var source store.Object
	if q.by != nil || slices.ContainsFunc(q.gets, func(p sortPattern) bool { return p.hasStar }) {
		source = entry.Open() // a copy, if other lookups could move it
	} else {
		source, _ = c.db.Open(c.args[0], entry.Kind, false)
	}
	n := source.Len()
	c.out.Allow(source.Size() + n*elementFraming)
	s.wanted = indexRange{int(min(max(q.offset, 0), int64(n))), n}
	if q.count >= 0 && q.count < int64(s.wanted.len()) {
		s.wanted.to = s.wanted.from + int(q.count)
	}
	// A set has no order to keep. Redis gives it this one for STORE and in scripts.
	if q.unsorted && entry.Kind == store.KindSet {
		q.unsorted, q.alpha, q.by = false, true, nil
	}
	if q.unsorted { // only the wanted elements are read
		read := s.wanted
		if q.dir == descending {
			read = indexRange{n - read.to, n - read.from}
		}
		s.elements, s.wanted = appendElements(s.elements, source, read), indexRange{0, read.len()}
		return nil
	}
	s.elements = appendElements(s.elements, source, indexRange{0, n})
	s.scores, s.texts = append(s.scores, make([]float64, n)...), s.elements
	if !q.alpha {
		return c.readScores(s.scores, s.elements, q.by)
	}
	if q.by != nil {
		if entry.Kind == store.KindSet {
			orderMembers(s.elements)
		}
		s.texts = c.readTexts(s.scores, s.elements, q.by)
	}
	return nil
}

// appendElements appends a range of a list or a sorted set, or the whole of a set.
func appendElements(elements [][]byte, source store.Object, s indexRange) [][]byte {
	elements = slices.Grow(elements, s.len())
	switch source := source.(type) {
	case store.List:
		for _, element := range source.From(s.from) {
			if len(elements) == s.len() {
				break
			}
			elements = append(elements, element)
		}
	case store.Set:
		elements = slices.AppendSeq(elements, source.All())
	case store.ZSet:
		for e := range source.Range(s.from, s.to) {
			elements = append(elements, e.Member)
		}
	}
	return elements
}

// orderMembers gives a set's members an order that does not depend on its hash
// table, for ties to keep. Integers go by value, as in Redis's small sets of them.
func orderMembers(members [][]byte) {
	unordered := slices.Clone(members)
	key := func(i, word int) (uint64, bool) {
		if word > 0 {
			return radix.Text(unordered[i], word-1)
		}
		n, _ := resp.ParseInt(unordered[i])
		return uint64(n) + 1<<63, true
	}
	members = members[:0]
	radix.Least(len(unordered), len(unordered), key, func(i int) { members = append(members, unordered[i]) })
}

// readTexts returns copies of the elements' weights, and gives the score 1 to those
// that have one. A long weight is copied once, however often a list repeats its element.
func (c *call) readTexts(scores []float64, elements [][]byte, by *sortPattern) [][]byte {
	const long = 256
	texts, copies := make([][]byte, len(elements)), map[string][]byte{}
	for i, element := range elements {
		text, found := c.lookupPattern(by, element)
		scores[i] = float64(CountTrue(found))
		if texts[i] = copies[string(element)]; texts[i] == nil {
			texts[i] = bytes.Clone(text)
			if len(text) > long {
				copies[string(element)] = texts[i]
			}
		}
	}
	return texts
}

// readScores gives a missing weight the score 0.
func (c *call) readScores(scores []float64, elements [][]byte, by *sortPattern) error {
	for i, weight := range elements {
		if by != nil {
			weight, _ = c.lookupPattern(by, weight)
		}
		score, ok := resp.ParseFloat(weight)
		if !ok { // Redis is more lenient here
			weight = beforeZero(weight)
			score, ok = resp.ParseFloat(bytes.TrimLeft(weight, " \t\n\v\f\r"))
		}
		if !ok && len(weight) > 0 {
			return Error("ERR One or more scores can't be converted into double")
		}
		scores[i] = score
	}
	return nil
}
