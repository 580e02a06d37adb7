package command

import (
	"errors"
	"math"
	"slices"

	"example.com/redigo/internal/countmin"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var countMinSpecs = []Spec{
	{"cms.initbydim", 4, Write | DenyOOM, OneKey, cmsInit(parseDimensions), "key width depth", "Create a count-min sketch of a given size."},
	{"cms.initbyprob", 4, Write | DenyOOM, OneKey, cmsInit(parseTolerance), "key error probability", "Create a count-min sketch of a given accuracy."},
	{"cms.incrby", -4, Write | Fast, OneKey, cmsIncrBy, "key (item increment)...", "Add to the counts of items in a count-min sketch."},
	{"cms.query", -3, ReadOnly | Fast, OneKey, on(lookupCountMin, inArray(cmsQuery)), "key item...", "Estimate the counts of items in a count-min sketch."},
	{"cms.info", 2, ReadOnly | Fast, OneKey, on(lookupCountMin, cmsInfo), "key", "Describe a count-min sketch."},
	{"cms.merge", -4, Write, keyThenCounted, cmsMerge, "destination numkeys source... [WEIGHTS weight...]", "Make a count-min sketch the weighted sum of others."},
}

// countMinError turns an error of package countmin into the one that the client sees.
func countMinError(err error) error {
	switch {
	case errors.Is(err, countmin.ErrTooLarge):
		return Error("CMS: sketch would exceed the maximum size of 512 MB")
	case errors.Is(err, countmin.ErrTooDeep):
		return Error("CMS: sketch would exceed the maximum depth of 1024")
	case errors.Is(err, countmin.ErrMismatch):
		return Error("CMS: width/depth is not equal")
	case errors.Is(err, countmin.ErrOverflow):
		return Error("CMS: MERGE overflow")
	}
	return Error("ERR " + err.Error())
}

// lookupCountMin returns the sketch at key, which must exist.
func lookupCountMin(c *call, key []byte) (store.CountMin, error) {
	s, found, err := lookupObject[store.CountMin](c, key)
	if !found && err == nil {
		err = Error("CMS: key does not exist")
	}
	return s, err
}

// cmsInit makes a handler that creates a sketch, of the size that parse reads.
func cmsInit(parse func(a, b []byte) (width, depth int, err error)) func(*call) error {
	return func(c *call) error {
		if _, found := c.lookup(c.args[0]); found {
			return Error("CMS: key already exists")
		}
		width, depth, err := parse(c.args[1], c.args[2])
		if err != nil {
			return err
		}
		if err := c.executor.RefusesSketches(); err != nil {
			return err
		}
		s, err := countmin.New(width, depth)
		if err != nil {
			return countMinError(err)
		}
		c.db.Save(c.args[0], store.CountMin{Sketch: s})
		c.out.OK()
		return nil
	}
}

func parseDimensions(a, b []byte) (width, depth int, err error) {
	width, err = ParseAtLeast(a, 1, "CMS: invalid width")
	if err != nil {
		return 0, 0, err
	}
	depth, err = ParseAtLeast(b, 1, "CMS: invalid depth")
	return width, depth, err
}

func parseTolerance(a, b []byte) (width, depth int, err error) {
	excess, ok := parseFraction(a)
	if !ok {
		return 0, 0, Error("CMS: invalid overestimation value")
	}
	chance, ok := parseFraction(b)
	if !ok {
		return 0, 0, Error("CMS: invalid prob value")
	}
	width, depth = countmin.Dimensions(excess, chance)
	return width, depth, nil
}

// parseFraction reads a number above 0 and below 1.
func parseFraction(arg []byte) (float64, bool) {
	f, ok := resp.ParseFloat(arg)
	return f, ok && f > 0 && f < 1
}

// parseAmount reads an increment or a weight. If arg is not an integer, it
// returns the error that is passed as bad.
func parseAmount(arg []byte, bad Error) (uint64, error) {
	n, ok := resp.ParseInt(arg)
	if !ok {
		return 0, bad
	}
	if n < 0 {
		return 0, Error("CMS: Number cannot be negative")
	}
	return uint64(n), nil
}

func cmsIncrBy(c *call) error {
	pairs := c.args[1:]
	if len(pairs)%2 != 0 {
		return ErrArity(c.spec.Name)
	}
	s, err := lookupCountMin(c, c.args[0])
	if err != nil {
		return err
	}
	increments := make([]uint64, len(pairs)/2)
	for i := range increments {
		increments[i], err = parseAmount(pairs[2*i+1], "CMS: Cannot parse number")
		if err != nil {
			return err
		}
	}
	changes := 0
	c.out.Array(len(increments))
	for i, n := range increments {
		estimate, changed := s.Add(pairs[2*i], n)
		if changed {
			changes++
		}
		c.replyIncremented(estimate)
	}
	c.saveIf(changes, s)
	return nil
}

// replyIncremented appends an item's new estimate. If the counters have
// saturated, it appends an error instead, although the increment was applied.
func (c *call) replyIncremented(estimate uint32) {
	if estimate == countmin.Saturated {
		c.out.Error("CMS: INCRBY overflow")
	} else {
		c.out.Int(int64(estimate))
	}
}

func cmsQuery(c *call, s store.CountMin) {
	for _, item := range c.args[1:] {
		c.out.Int(int64(s.Estimate(item)))
	}
}

func cmsInfo(c *call, s store.CountMin) {
	c.out.Map(3)
	c.out.Simple("width")
	c.out.Count(s.Width())
	c.out.Simple("depth")
	c.out.Count(s.Depth())
	c.out.Simple("count")
	c.out.Int(s.Total())
}

func cmsMerge(c *call) error {
	terms, err := parseTerms(c.args[1:])
	if err != nil {
		return err
	}
	s, err := lookupCountMin(c, c.args[0])
	if err != nil {
		return err
	}
	for i := range terms {
		source, err := lookupCountMin(c, c.args[2+i])
		if err != nil {
			return err
		}
		terms[i].Sketch = source.Sketch
	}
	changed, err := s.Merge(terms)
	if err != nil {
		return countMinError(err)
	}
	if changed {
		c.db.Save(c.args[0], s)
	}
	c.out.OK()
	return nil
}

// parseTerms reads CMS.MERGE from numkeys on. It returns a term for each source,
// with only its weight filled in.
func parseTerms(args [][]byte) ([]countmin.Term, error) {
	n, err := ParseAtLeast(args[0], math.MinInt64, "CMS: invalid numkeys")
	if err != nil {
		return nil, err
	}
	if n < 1 {
		return nil, Error("CMS: Number of keys must be positive")
	}
	weights := args[1+min(n, len(args)-1):]
	isWeights := func(arg []byte) bool { return Is(arg, "weights") }
	switch {
	case n == len(args)-1:
	case !slices.ContainsFunc(args, isWeights):
		return nil, Error("CMS: wrong number of keys")
	case len(weights)-1 != n || !isWeights(weights[0]):
		return nil, Error("CMS: wrong number of keys/weights")
	}
	terms := make([]countmin.Term, n)
	for i := range terms {
		if len(weights) == 0 {
			terms[i].Weight = 1
			continue
		}
		terms[i].Weight, err = parseAmount(weights[1+i], "CMS: invalid weight value")
		if err != nil {
			return nil, err
		}
	}
	return terms, nil
}
