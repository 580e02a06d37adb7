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
		q.gets = []sortPattern{{self: true}}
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

func sortKey(c *call) error {
	q, err := parseSortQuery(c.args[1:], c.spec.Flags&Write != 0)
	if err != nil {
		return err
	}
	c.reads = true
	var elements [][]byte
	if entry, found := c.lookup(c.args[0]); found {
		elements, err = c.sortEntry(entry, &q)
	}
	switch {
	case err != nil:
		return err
	case q.stores:
		c.storeSorted(elements, &q)
	default:
		c.replySorted(elements, &q)
	}
	return nil
}

// sortEntry returns the elements that q asks for, in order.
func (c *call) sortEntry(entry store.Entry, q *sortQuery) ([][]byte, error) {
	if entry.Kind != store.KindList && entry.Kind != store.KindSet && entry.Kind != store.KindZSet {
		return nil, errWrongType
	}
	source := entry.Open()
	n := source.Len()
	c.out.Allow(source.Size() + n*elementFraming)
	wanted := indexRange{int(min(max(q.offset, 0), int64(n))), n}
	if q.count >= 0 && q.count < int64(wanted.len()) {
		wanted.to = wanted.from + int(q.count)
	}
	switch {
	case q.unsorted && entry.Kind == store.KindSet:
		// A set has no order to keep. Redis gives it this one for STORE and in scripts.
		q.alpha, q.by = true, nil
	case q.unsorted && q.dir == descending:
		elements := elementsOf(source, indexRange{n - wanted.to, n - wanted.from})
		slices.Reverse(elements)
		return elements, nil
	case q.unsorted:
		return elementsOf(source, wanted), nil
	}
	elements := elementsOf(source, indexRange{0, n})
	if entry.Kind == store.KindSet && q.alpha && q.by != nil {
		elements = orderMembers(elements)
	}
	key, err := c.weigh(elements, q)
	if err != nil {
		return nil, err
	}
	return radix.Least(elements, wanted.to, key)[wanted.from:], nil
}

// elementsOf returns a range of a list or a sorted set, or the whole of a set.
func elementsOf(source store.Object, s indexRange) [][]byte {
	elements := make([][]byte, 0, s.len())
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
func orderMembers(members [][]byte) [][]byte {
	return radix.Least(members, len(members), func(i, word int) (uint64, bool) {
		if word > 0 {
			return radix.Text(members[i], word-1)
		}
		n, _ := resp.ParseInt(members[i])
		return uint64(n) + 1<<63, true
	})
}

// weigh returns the key by which q sorts: a score and then a text. Under ALPHA BY the
// text is the weight, and the score puts a missing one first. Otherwise it is the element.
func (c *call) weigh(elements [][]byte, q *sortQuery) (radix.Key, error) {
	scores, texts := make([]float64, len(elements)), elements
	var err error
	switch {
	case !q.alpha:
		err = c.readScores(scores, elements, q.by)
	case q.by != nil:
		texts = c.readTexts(scores, elements, q.by)
	}
	dir := q.dir
	return func(i, word int) (uint64, bool) {
		if word == 0 {
			return dir.orient(radix.Float(scores[i])), true
		}
		value, more := radix.Text(texts[i], word-1)
		return dir.orient(value), more
	}, err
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

func (c *call) replySorted(elements [][]byte, q *sortQuery) {
	c.out.Array(len(elements) * len(q.gets))
	for _, element := range elements {
		for i := range q.gets {
			c.out.BulkOrNull(c.lookupPattern(&q.gets[i], element))
		}
	}
}

// storeSorted propagates the list and not the command, since Redis may order ties otherwise.
func (c *call) storeSorted(elements [][]byte, q *sortQuery) {
	list := store.List{Deque: new(deque.Deque)}
	for _, element := range elements {
		for i := range q.gets {
			value, _ := c.lookupPattern(&q.gets[i], element)
			list.Insert(list.Len(), value)
		}
	}
	c.event = "sortstore"
	c.propagateValueOf(q.destination)
	c.replace(q.destination, list)
}

// sortPattern is the argument of BY or GET: "#", "prefix*suffix" or "prefix*suffix->field".
type sortPattern struct {
	self, hasStar         bool // with neither, it names nothing
	prefix, suffix, field []byte
	key                   []byte // room to spell each key in
}

func parseSortPattern(arg []byte) sortPattern {
	visible := beforeZero(arg)
	star := bytes.IndexByte(visible, '*')
	if star < 0 {
		return sortPattern{self: string(visible) == "#"}
	}
	p := sortPattern{hasStar: true, prefix: arg[:star], suffix: arg[star+1:]}
	if _, field, _ := bytes.Cut(visible[star+1:], []byte("->")); len(field) > 0 {
		p.suffix, p.field, _ = bytes.Cut(p.suffix, []byte("->"))
	}
	return p
}

// lookupPattern returns what p names for an element. A key of the wrong type counts
// as missing. The value is valid until the store is next called.
func (c *call) lookupPattern(p *sortPattern, element []byte) (value []byte, found bool) {
	if p.self {
		return element, true
	}
	if !p.hasStar {
		return nil, false
	}
	p.key = append(append(append(p.key[:0], p.prefix...), element...), p.suffix...)
	entry, found := c.lookup(p.key)
	switch {
	case found && p.field == nil && entry.Kind == store.KindString:
		return entry.Bytes, true
	case found && p.field != nil && entry.Kind == store.KindHash:
		return entry.Field(p.field)
	}
	return nil, false
}
