package command

import (
	"errors"
	"slices"

	"example.com/redigo/internal/bloom"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var bloomSpecs = []Spec{
	{"bf.reserve", -4, Write | DenyOOM, OneKey, bfReserve, "key error_rate capacity [EXPANSION expansion|NONSCALING]", "Create an empty Bloom filter."},
	{"bf.add", 3, Write | DenyOOM, OneKey, bfAdd, "key item", "Add an item to a Bloom filter."},
	{"bf.madd", -3, Write | DenyOOM, OneKey, bfMAdd, "key item...", "Add items to a Bloom filter."},
	{"bf.insert", -4, Write | DenyOOM, OneKey, bfInsert, "key [CAPACITY capacity] [ERROR error] [EXPANSION expansion] [NOCREATE] [NONSCALING] ITEMS item...", "Add items to a Bloom filter, and say how to create it."},
	{"bf.exists", 3, ReadOnly | Fast, OneKey, bfExists, "key item", "Tell whether a Bloom filter may have an item."},
	{"bf.mexists", -3, ReadOnly | Fast, OneKey, bfMExists, "key item...", "Tell which of several items a Bloom filter may have."},
	{"bf.card", 2, ReadOnly | Fast, OneKey, bfCard, "key", "Count the items that a Bloom filter took as new."},
	{"bf.info", -2, ReadOnly | Fast, OneKey, bfInfo, "key [CAPACITY|SIZE|FILTERS|ITEMS|EXPANSION]", "Describe a Bloom filter."},
}

// bloomDefaults are the options of a filter that is created by adding to it. A
// log replays such commands, so these must not change.
var bloomDefaults = bloom.Options{Rate: 0.01, Capacity: 100, Expansion: 2}

// bloomError turns an error of package bloom into the one that the client sees.
func bloomError(err error) error {
	switch {
	case errors.Is(err, bloom.ErrFull):
		return Error("ERR non scaling filter is full")
	case errors.Is(err, bloom.ErrTooLarge):
		return Error("ERR filter would exceed the maximum size of 512 MB")
	case errors.Is(err, bloom.ErrLayers):
		return Error("ERR filter would exceed the maximum of 1024 sub-filters")
	}
	return Error("ERR " + err.Error())
}

func bfReserve(c *call) error {
	o, err := parseReserve(c.args[1:])
	if err != nil {
		return err
	}
	_, found, err := lookupObject[store.Bloom](c, c.args[0])
	if err != nil {
		return err
	}
	if found {
		return Error("ERR item exists")
	}
	f, err := c.newBloom(o)
	if err != nil {
		return err
	}
	c.db.Save(c.args[0], f)
	c.out.OK()
	return nil
}

// newBloom returns an empty filter, which is not stored until it is saved.
func (c *call) newBloom(o bloom.Options) (store.Bloom, error) {
	if err := c.executor.RefusesSketches(); err != nil {
		return store.Bloom{}, err
	}
	f, err := bloom.New(o)
	if err != nil {
		return store.Bloom{}, bloomError(err)
	}
	return store.Bloom{Filter: f}, nil
}

// parseReserve reads the arguments of BF.RESERVE that follow the key.
func parseReserve(args [][]byte) (o bloom.Options, err error) {
	rate, isFloat := resp.ParseFloat(args[0])
	capacity, isInt := resp.ParseInt(args[1])
	switch {
	case !isFloat:
		return o, Error("ERR bad error rate")
	case rate <= 0 || rate >= 1:
		return o, Error("ERR (0 < error rate range < 1) ")
	case rate < bloom.MinRate:
		return o, Error("ERR error rate is below the minimum of 1e-20")
	case !isInt:
		return o, Error("ERR bad capacity")
	case capacity < 1:
		return o, Error("ERR (capacity should be larger than 0)")
	}
	expansion, err := parseGrowth(args[2:])
	return bloom.Options{Rate: rate, Capacity: int(capacity), Expansion: expansion}, err
}

// parseGrowth reads EXPANSION and NONSCALING, and returns the expansion.
func parseGrowth(args [][]byte) (expansion int, err error) {
	nonScaling := false
	for len(args) > 0 && err == nil {
		switch {
		case Is(args[0], "nonscaling"):
			nonScaling, args = true, args[1:]
		case !Is(args[0], "expansion"):
			err = ErrSyntax
		case len(args) == 1:
			err = Error("ERR no expansion")
		default:
			expansion, err = parseExpansion(args[1])
			args = args[2:]
		}
	}
	switch {
	case err != nil:
		return 0, err
	case nonScaling && expansion > 0:
		return 0, Error("Nonscaling filters cannot expand")
	case nonScaling:
		return bloom.NonScaling, nil
	case expansion == 0:
		return bloomDefaults.Expansion, nil
	}
	return expansion, nil
}

func parseExpansion(arg []byte) (int, error) {
	n, ok := resp.ParseInt(arg)
	if !ok {
		return 0, Error("ERR bad expansion")
	}
	if n < 1 || n > bloom.MaxExpansion {
		return 0, Error("ERR expansion must be between 1 and 32768")
	}
	return int(n), nil
}

// lookupBloom returns the filter at key. A missing key reads as a new, empty
// filter, which is not stored until it is saved.
func lookupBloom(c *call, key []byte) (store.Bloom, error) {
	f, found, err := lookupObject[store.Bloom](c, key)
	if !found && err == nil {
		return c.newBloom(bloomDefaults)
	}
	return f, err
}

func bfAdd(c *call) error {
	f, err := lookupBloom(c, c.args[0])
	if err != nil {
		return err
	}
	added, err := f.Add(c.args[1])
	if err != nil {
		return bloomError(err)
	}
	if added {
		c.db.Save(c.args[0], f)
	}
	c.out.Boolean(added)
	return nil
}

func bfMAdd(c *call) error {
	f, err := lookupBloom(c, c.args[0])
	if err != nil {
		return err
	}
	c.addItems(f, c.args[1:])
	return nil
}

// addItems stops at the first item that does not fit. As in RedisBloom, the items
// before it stay, and the error is the reply's last element.
func (c *call) addItems(f store.Bloom, items [][]byte) {
	before := f.Items()
	results, refusal := addUntilFull(f, items)
	c.saveIf(f.Items()-before, f)
	c.out.Array(min(len(results)+1, len(items)))
	for _, added := range results {
		c.out.Boolean(added)
	}
	if refusal != nil {
		c.out.Error(refusal.Error())
	}
}

// insertion is the arguments of BF.INSERT that follow the key.
type insertion struct {
	options              bloom.Options // for a filter that does not exist yet
	noCreate, nonScaling bool
	items                [][]byte
}

func bfInsert(c *call) error {
	in, err := parseInsertion(c.args[1:])
	if err != nil {
		return err
	}
	f, found, err := lookupObject[store.Bloom](c, c.args[0])
	if err != nil {
		return err
	}
	if !found && in.noCreate {
		return Error("ERR not found")
	}
	if !found {
		f, err = c.newBloom(in.options)
		if err != nil {
			return err
		}
	}
	c.addItems(f, in.items)
	return nil
}

func parseInsertion(args [][]byte) (in insertion, err error) {
	in.options = bloomDefaults
	for len(args) > 1 && !Is(args[0], "items") {
		switch {
		case Is(args[0], "nocreate"):
			in.noCreate = true
		case Is(args[0], "nonscaling"):
			in.nonScaling = true
		default:
			if err := setBloomOption(&in.options, args[0], args[1]); err != nil {
				return in, err
			}
			args = args[1:]
		}
		args = args[1:]
	}
	if len(args) < 2 {
		return in, ErrArity("bf.insert")
	}
	if in.nonScaling {
		in.options.Expansion = bloom.NonScaling
	}
	in.items = args[1:]
	return in, nil
}

// setBloomOption reads one of BF.INSERT's options that have a value.
func setBloomOption(o *bloom.Options, name, value []byte) (err error) {
	switch {
	case Is(name, "capacity"):
		o.Capacity, err = ParseAtLeast(value, 1, "Bad capacity")
	case Is(name, "error"):
		rate, ok := parseFraction(value)
		if !ok || rate < bloom.MinRate {
			return Error("Bad error rate")
		}
		o.Rate = rate
	case Is(name, "expansion"):
		o.Expansion, err = parseExpansion(value)
		if err != nil {
			return Error("Bad expansion")
		}
	default:
		return Error("Unknown argument received")
	}
	return err
}

// addUntilFull returns whether each item was new, up to the first that is refused.
func addUntilFull(f store.Bloom, items [][]byte) ([]bool, error) {
	results := make([]bool, 0, len(items))
	for _, item := range items {
		added, err := f.Add(item)
		if err != nil {
			return results, bloomError(err)
		}
		results = append(results, added)
	}
	return results, nil
}

// bfExists replies once for each item. As in RedisBloom, a key of another type
// is no error: it has no items.
func bfExists(c *call) error {
	f, found, _ := lookupObject[store.Bloom](c, c.args[0])
	for _, item := range c.args[1:] {
		c.out.Boolean(found && f.Has(item))
	}
	return nil
}

func bfMExists(c *call) error {
	c.out.Array(len(c.args) - 1)
	return bfExists(c)
}

func bfCard(c *call) error {
	f, found, err := lookupObject[store.Bloom](c, c.args[0])
	if found {
		c.out.Count(f.Items())
	} else if err == nil {
		c.out.Count(0)
	}
	return err
}

// bloomField is one line of BF.INFO.
type bloomField struct {
	keyword, label string
	value          func(*bloom.Filter) int
}

var bloomFields = []bloomField{
	{"capacity", "Capacity", (*bloom.Filter).Capacity},
	{"size", "Size", (*bloom.Filter).Size},
	{"filters", "Number of filters", (*bloom.Filter).Layers},
	{"items", "Number of items inserted", (*bloom.Filter).Items},
	{"expansion", "Expansion rate", (*bloom.Filter).Expansion},
}

func bfInfo(c *call) error {
	if len(c.args) > 2 {
		return ErrArity(c.spec.Name)
	}
	f, found, err := lookupObject[store.Bloom](c, c.args[0])
	if err != nil {
		return err
	}
	if !found {
		return Error("ERR not found")
	}
	fields := bloomFields
	if len(c.args) == 2 {
		i := slices.IndexFunc(fields, func(field bloomField) bool { return Is(c.args[1], field.keyword) })
		if i < 0 {
			return Error("Invalid information value")
		}
		fields = fields[i : i+1]
	}
	c.replyBloomFields(f, fields)
	return nil
}

// replyBloomFields replies with a map, but in RESP2 a single field has no label.
func (c *call) replyBloomFields(f store.Bloom, fields []bloomField) {
	labelled := len(fields) > 1 || c.out.RESP3
	if labelled {
		c.out.Map(len(fields))
	} else {
		c.out.Array(1)
	}
	for _, field := range fields {
		if labelled {
			c.out.Simple(field.label)
		}
		n := field.value(f.Filter)
		if field.keyword == "expansion" && n == bloom.NonScaling {
			c.out.Null()
		} else {
			c.out.Count(n)
		}
	}
}
