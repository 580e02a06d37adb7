package command

import (
	"slices"
	"strings"

	"myredis/internal/countmin"
	"myredis/internal/resp"
	"myredis/internal/store"
)

// lookupCountMin returns the sketch at key, which must exist.
func (c *call) lookupCountMin(key string) (*countmin.Sketch, error) {
	entry, found := c.db.Lookup(key)
	if !found {
		return nil, replyError("CMS: key does not exist")
	}
	value, ok := entry.Value.(store.CountMin)
	if !ok {
		return nil, errWrongType
	}
	return value.Sketch, nil
}

// cmsInitByDim handles CMS.INITBYDIM key width depth.
func cmsInitByDim(c *call) error {
	width, ok := resp.ParseInt(c.args[1])
	if !ok || width < 1 {
		return replyError("CMS: invalid width")
	}
	depth, ok := resp.ParseInt(c.args[2])
	if !ok || depth < 1 {
		return replyError("CMS: invalid depth")
	}
	return c.createCountMin(int(width), int(depth))
}

// cmsInitByProb handles CMS.INITBYPROB key epsilon delta.
func cmsInitByProb(c *call) error {
	epsilon, ok := parseProbability(c.args[1])
	if !ok {
		return replyError("CMS: invalid overestimation value")
	}
	delta, ok := parseProbability(c.args[2])
	if !ok {
		return replyError("CMS: invalid prob value")
	}
	return c.createCountMin(countmin.Dimensions(epsilon, delta))
}

// createCountMin stores an empty sketch at the key named by the first argument.
func (c *call) createCountMin(width, depth int) error {
	if _, found := c.db.Lookup(c.args[0]); found {
		return replyError("CMS: key already exists")
	}
	s, err := countmin.New(width, depth)
	if err != nil {
		return replyError("CMS: " + err.Error())
	}
	c.db.SaveCountMin(c.args[0], s)
	c.out.Simple("OK")
	return nil
}

// cmsIncrBy handles CMS.INCRBY key item n [item n ...].
func cmsIncrBy(c *call) error {
	items, increments, err := c.parseIncrements()
	if err != nil {
		return err
	}
	s, err := c.lookupCountMin(c.args[0])
	if err != nil {
		return err
	}
	c.out.Array(len(items))
	for i, item := range items {
		s.Add(item, increments[i])
		if estimate := s.Estimate(item); estimate < countmin.MaxCount {
			c.out.Int(estimate)
		} else {
			c.out.Error("CMS: INCRBY overflow")
		}
	}
	if slices.Max(increments) > 0 {
		c.db.SaveCountMin(c.args[0], s)
	}
	return nil
}

// parseIncrements reads the pairs that follow the key of CMS.INCRBY.
func (c *call) parseIncrements() (items []string, increments []int64, err error) {
	for pair := range slices.Chunk(c.args[1:], 2) {
		if len(pair) < 2 {
			return nil, nil, errArity(c.name)
		}
		n, ok := resp.ParseInt(pair[1])
		if !ok {
			return nil, nil, replyError("CMS: Cannot parse number")
		}
		if n < 0 {
			return nil, nil, replyError("CMS: Number cannot be negative")
		}
		items = append(items, pair[0])
		increments = append(increments, n)
	}
	return items, increments, nil
}

// cmsQuery handles CMS.QUERY key item [item ...].
func cmsQuery(c *call) error {
	s, err := c.lookupCountMin(c.args[0])
	if err != nil {
		return err
	}
	c.out.Array(len(c.args) - 1)
	for _, item := range c.args[1:] {
		c.out.Int(s.Estimate(item))
	}
	return nil
}

// cmsInfo handles CMS.INFO key.
func cmsInfo(c *call) error {
	s, err := c.lookupCountMin(c.args[0])
	if err != nil {
		return err
	}
	c.out.Map(3)
	c.out.Simple("width")
	c.out.Int(int64(s.Width()))
	c.out.Simple("depth")
	c.out.Int(int64(s.Depth()))
	c.out.Simple("count")
	c.out.Int(s.Total())
	return nil
}

// cmsMerge handles CMS.MERGE destination numkeys source... [WEIGHTS weight...].
func cmsMerge(c *call) error {
	destination, err := c.lookupCountMin(c.args[0])
	if err != nil {
		return err
	}
	keys, weights, err := parseMerge(c.args[1:])
	if err != nil {
		return err
	}
	sources := make([]*countmin.Sketch, len(keys))
	for i, key := range keys {
		sources[i], err = c.lookupCountMin(key)
		if err != nil {
			return err
		}
	}
	changed, err := destination.Merge(sources, weights)
	if err != nil {
		return replyError("CMS: " + err.Error())
	}
	if changed {
		c.db.SaveCountMin(c.args[0], destination)
	}
	c.out.Simple("OK")
	return nil
}

// parseMerge reads the arguments of CMS.MERGE that follow the destination. It
// returns the sources' keys, and a weight for each.
func parseMerge(args []string) (keys []string, weights []int64, err error) {
	n, ok := resp.ParseInt(args[0])
	if !ok || n < 1 {
		return nil, nil, replyError("CMS: invalid numkeys")
	}
	if n >= int64(len(args)) {
		return nil, nil, replyError("CMS: wrong number of keys")
	}
	keys, rest := args[1:1+n], args[1+n:]
	if len(rest) == 0 {
		return keys, slices.Repeat([]int64{1}, len(keys)), nil
	}
	if len(rest) != 1+len(keys) || !strings.EqualFold(rest[0], "weights") {
		return nil, nil, replyError("CMS: wrong number of keys/weights")
	}
	for _, arg := range rest[1:] {
		weight, ok := resp.ParseInt(arg)
		if !ok || weight < 0 {
			return nil, nil, replyError("CMS: invalid weight value")
		}
		weights = append(weights, weight)
	}
	return keys, weights, nil
}
