package command

import (
	"strconv"
	"strings"

	"myredis/internal/bloom"
	"myredis/internal/resp"
	"myredis/internal/store"
)

// bloomDefaults are the options of a filter that is created by adding to it.
var bloomDefaults = bloom.Options{Rate: 0.01, Capacity: 100, Expansion: 2}

// bloomError words an error of package bloom for the client.
func bloomError(err error) error {
	return replyError("ERR " + err.Error())
}

// lookupBloom returns the filter at key. A missing key reads as a new, empty
// filter, which is not stored until SaveBloom is called.
func (c *call) lookupBloom(key string) (*bloom.Filter, error) {
	entry, found := c.db.Lookup(key)
	if !found {
		return bloom.New(bloomDefaults)
	}
	value, ok := entry.Value.(store.Bloom)
	if !ok {
		return nil, errWrongType
	}
	return value.Filter, nil
}

// bfAdd handles BF.ADD key item.
func bfAdd(c *call) error {
	f, err := c.lookupBloom(c.args[0])
	if err != nil {
		return err
	}
	added, err := f.Add(c.args[1])
	if err != nil {
		return bloomError(err)
	}
	if added {
		c.db.SaveBloom(c.args[0], f)
	}
	c.out.Bool(added)
	return nil
}

// bfMAdd handles BF.MADD key item [item ...]. It stops at an item that the
// filter refuses. The items before it stay, and the error ends the array.
func bfMAdd(c *call) error {
	f, err := c.lookupBloom(c.args[0])
	if err != nil {
		return err
	}
	before := f.Len()
	results, refusal := addUntilRefused(f, c.args[1:])
	if f.Len() > before {
		c.db.SaveBloom(c.args[0], f)
	}
	length := len(results)
	if refusal != nil {
		length++
	}
	c.out.Array(length)
	for _, added := range results {
		c.out.Bool(added)
	}
	if refusal != nil {
		c.out.Error(refusal.Error())
	}
	return nil
}

// addUntilRefused returns whether each item was new, up to the first error.
func addUntilRefused(f *bloom.Filter, items []string) ([]bool, error) {
	var results []bool
	for _, item := range items {
		added, err := f.Add(item)
		if err != nil {
			return results, bloomError(err)
		}
		results = append(results, added)
	}
	return results, nil
}

// bfExists handles BF.EXISTS key item. As in RedisBloom, a key of another type
// is no error: it has no items.
func bfExists(c *call) error {
	f, err := c.lookupBloom(c.args[0])
	for _, item := range c.args[1:] {
		c.out.Bool(err == nil && f.Has(item))
	}
	return nil
}

// bfMExists handles BF.MEXISTS key item [item ...].
func bfMExists(c *call) error {
	c.out.Array(len(c.args) - 1)
	return bfExists(c) // which replies once for each item
}

// bfCard handles BF.CARD key.
func bfCard(c *call) error {
	f, err := c.lookupBloom(c.args[0])
	if err != nil {
		return err
	}
	c.out.Int(int64(f.Len()))
	return nil
}

// bfReserve handles BF.RESERVE key rate capacity [EXPANSION n | NONSCALING].
func bfReserve(c *call) error {
	options, err := parseReserve(c.args[1:])
	if err != nil {
		return err
	}
	if _, err := c.lookupBloom(c.args[0]); err != nil {
		return err
	}
	if _, found := c.db.Lookup(c.args[0]); found {
		return replyError("ERR item exists")
	}
	f, err := bloom.New(options)
	if err != nil {
		return bloomError(err)
	}
	c.db.SaveBloom(c.args[0], f)
	c.out.Simple("OK")
	return nil
}

// bfInfo handles BF.INFO key CAPACITY|FILTERS|SIZE.
func bfInfo(c *call) error {
	if _, found := c.db.Lookup(c.args[0]); !found {
		return replyError("ERR not found")
	}
	f, err := c.lookupBloom(c.args[0])
	if err != nil {
		return err
	}
	fields := map[string]int{"capacity": f.Capacity(), "filters": f.Layers(), "size": f.Size()}
	n, ok := fields[strings.ToLower(c.args[1])]
	if !ok {
		return errSyntax
	}
	c.out.Array(1)
	c.out.Int(int64(n))
	return nil
}

// parseReserve reads the arguments of BF.RESERVE that follow the key.
func parseReserve(args []string) (bloom.Options, error) {
	rate, ok := parseProbability(args[0])
	if !ok {
		return bloom.Options{}, replyError("ERR (0 < error rate range < 1)")
	}
	capacity, ok := resp.ParseInt(args[1])
	if !ok || capacity < 1 {
		return bloom.Options{}, replyError("ERR (capacity should be larger than 0)")
	}
	expansion, err := parseExpansion(args[2:])
	return bloom.Options{Rate: rate, Capacity: int(capacity), Expansion: expansion}, err
}

// parseProbability reads a number above 0 and below 1. NaN is neither.
func parseProbability(arg string) (float64, bool) {
	p, err := strconv.ParseFloat(arg, 64)
	return p, err == nil && p > 0 && p < 1
}

// parseExpansion reads EXPANSION n, or NONSCALING, or nothing.
func parseExpansion(args []string) (int, error) {
	switch {
	case len(args) == 0:
		return bloomDefaults.Expansion, nil
	case len(args) == 1 && strings.EqualFold(args[0], "nonscaling"):
		return 0, nil
	case len(args) != 2 || !strings.EqualFold(args[0], "expansion"):
		return 0, errSyntax
	}
	n, ok := resp.ParseInt(args[1])
	if !ok || n < 1 || n > 32768 {
		return 0, replyError("ERR expansion must be between 1 and 32768")
	}
	return int(n), nil
}
