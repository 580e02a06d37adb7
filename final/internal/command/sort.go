package command

import (
	"bytes"
	"cmp"
	"slices"

	"example.com/redigo/internal/deque"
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
	alpha, desc   bool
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
			q.desc = Is(option, "desc")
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

// sortItem is an element, and the weight by which it is sorted.
type sortItem struct {
	element []byte
	score   float64
	text    []byte // the weight under ALPHA; nil if it is missing
}

func sortKey(c *call) error {
	q, err := parseSortQuery(c.args[1:], c.spec.Flags&Write != 0)
	if err != nil {
		return err
	}
	c.reads = true
	items, kind, err := c.lookupSortItems(c.args[0])
	if err != nil {
		return err
	}
	// A set has no order to keep. Redis gives it this one for STORE and in scripts.
	if kind == store.KindSet && q.unsorted {
		q.unsorted, q.alpha, q.by = false, true, nil
	}
	if kind == store.KindSet && q.alpha && q.by != nil {
		orderMembers(items)
	}
	if err := c.sortItems(items, q); err != nil {
		return err
	}
	items = items[min(max(q.offset, 0), int64(len(items))):]
	if q.count >= 0 {
		items = items[:min(q.count, int64(len(items)))]
	}
	if q.stores {
		c.storeSorted(items, q)
	} else {
		c.replySorted(items, q)
	}
	return nil
}

// lookupSortItems returns the elements at key, in the order in which it holds them.
func (c *call) lookupSortItems(key []byte) (items []sortItem, kind store.Kind, err error) {
	entry, found := c.lookup(key)
	if !found {
		return nil, store.KindList, nil
	}
	if entry.Kind == store.KindString {
		return nil, entry.Kind, errWrongType
	}
	source := entry.Open()
	items = make([]sortItem, 0, source.Len())
	switch source := source.(type) {
	case store.List:
		for _, element := range source.From(0) {
			items = append(items, sortItem{element: element})
		}
	case store.Set:
		for member := range source.All() {
			items = append(items, sortItem{element: member})
		}
	case store.ZSet:
		for e := range source.All() {
			items = append(items, sortItem{element: e.Member})
		}
	default:
		return nil, entry.Kind, errWrongType
	}
	c.out.Allow(source.Size() + len(items)*elementFraming)
	return items, entry.Kind, nil
}

// orderMembers gives a set's members an order that does not depend on its hash
// table, for ties to keep. Integers go by value, as in Redis's small sets of them.
func orderMembers(items []sortItem) {
	slices.SortFunc(items, func(a, b sortItem) int {
		x, _ := resp.ParseInt(a.element)
		y, _ := resp.ParseInt(b.element)
		return cmp.Or(cmp.Compare(x, y), bytes.Compare(a.element, b.element))
	})
}

// sortItems puts items in the order that q asks for. Equal scores go by their
// elements. Equal texts stay in the order in which they were, under DESC too.
func (c *call) sortItems(items []sortItem, q sortQuery) error {
	switch {
	case q.unsorted:
	case q.alpha && q.by != nil:
		c.weighByText(items, *q.by)
		slices.SortStableFunc(items, func(a, b sortItem) int {
			if q.desc {
				return compareTexts(b, a)
			}
			return compareTexts(a, b)
		})
		return nil
	case q.alpha:
		slices.SortFunc(items, compareScores) // which are all 0
	default:
		if err := c.weighByScore(items, q.by); err != nil {
			return err
		}
		slices.SortFunc(items, compareScores)
	}
	if q.desc {
		slices.Reverse(items)
	}
	return nil
}

func compareScores(a, b sortItem) int {
	if a.score != b.score {
		return cmp.Compare(a.score, b.score)
	}
	return bytes.Compare(a.element, b.element)
}

// compareTexts puts a missing text before an empty one.
func compareTexts(a, b sortItem) int {
	return cmp.Or(bytes.Compare(a.text, b.text), CountTrue(a.text != nil)-CountTrue(b.text != nil))
}

// weighByText copies each text once, however often a list repeats its element.
func (c *call) weighByText(items []sortItem, by sortPattern) {
	texts := map[string][]byte{}
	for i, item := range items {
		text, seen := texts[string(item.element)]
		if !seen {
			if value, found := c.lookupPattern(by, item.element); found {
				text = append([]byte{}, value...)
			}
			texts[string(item.element)] = text
		}
		items[i].text = text
	}
}

// weighByScore gives a missing weight the score 0.
func (c *call) weighByScore(items []sortItem, by *sortPattern) error {
	for i, item := range items {
		weight := item.element
		if by != nil {
			weight, _ = c.lookupPattern(*by, item.element)
		}
		weight = beforeZero(weight)
		score, ok := resp.ParseFloat(bytes.TrimLeft(weight, " \t\n\v\f\r"))
		if !ok && len(weight) > 0 {
			return Error("ERR One or more scores can't be converted into double")
		}
		items[i].score = score
	}
	return nil
}

func (c *call) replySorted(items []sortItem, q sortQuery) {
	c.out.Array(len(items) * len(q.gets))
	for _, item := range items {
		for _, get := range q.gets {
			c.out.BulkOrNull(c.lookupPattern(get, item.element))
		}
	}
}

// storeSorted propagates the list and not the command, since Redis may order ties otherwise.
func (c *call) storeSorted(items []sortItem, q sortQuery) {
	list := store.List{Deque: new(deque.Deque)}
	for _, item := range items {
		for _, get := range q.gets {
			value, _ := c.lookupPattern(get, item.element)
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
func (c *call) lookupPattern(p sortPattern, element []byte) (value []byte, found bool) {
	if p.self {
		return element, true
	}
	if !p.hasStar {
		return nil, false
	}
	entry, found := c.lookup(slices.Concat(p.prefix, element, p.suffix))
	switch {
	case found && p.field == nil && entry.Kind == store.KindString:
		return entry.Bytes, true
	case found && p.field != nil && entry.Kind == store.KindHash:
		return entry.Open().(store.Hash).Get(p.field)
	}
	return nil, false
}
