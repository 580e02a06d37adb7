package command

import (
	"slices"

	"example.com/redigo/internal/bitmap"
	"example.com/redigo/internal/store"
)

// The writes of later servers.
//
// Clients get the commands of Redis 7.0. A later Redis or Valkey has more, and many
// of those leave only ordinary data. So a log or a primary may send them. Each is
// propagated as commands of Redis 7.0, which keeps our own log readable there.
//
// A server propagates a write only if it has taken place. So a condition, such as
// SET's IFEQ or HSETEX's FNX, is known to hold, and is not tested again. And most
// new commands never arrive: INCREX comes as SET, and HEXPIRE into the past as HDEL.

// LogOnly are the commands that a log or a primary may send, and a client may not.
// A few of the others take more options there: see the callers of replaying.
var LogOnly = []Spec{
	Restore,
	{Name: "restore-asking", Arity: -4, Flags: Write, Keys: OneKey, handler: restorePayload},
	{Name: "delex", Arity: 2, Flags: Write, Keys: OneKey, handler: delex},
	{Name: "msetex", Arity: -4, Flags: Write, handler: msetex},
	{Name: "hsetex", Arity: -6, Flags: Write, Keys: OneKey, handler: hsetex},
	{Name: "hgetdel", Arity: -5, Flags: Write, Keys: OneKey, handler: hgetdel},
	{Name: "pfdebug", Arity: 3, Flags: Write, Keys: keyAfterSubcommand, handler: pfdebug},
	{Name: "function", Arity: -2, Flags: Write, handler: function},
	{Name: "xdelex", Arity: -5, Flags: Write, Keys: OneKey, handler: xdelex},
	{Name: "xackdel", Arity: -6, Flags: Write, Keys: OneKey, handler: xackdel},
	{Name: "xnack", Arity: -7, Flags: Write, Keys: OneKey, handler: xnack},
	{Name: "xcfgset", Arity: -2, Flags: Write, Keys: OneKey, handler: forgetProducers},
	{Name: "xidmprecord", Arity: 5, Flags: Write, Keys: OneKey, handler: forgetProducers},
}

// replaying reports whether the command comes from a log or from a primary.
func (c *call) replaying() bool {
	return c.store.Frozen()
}

// isAny reports whether arg is one of the lower-case keywords.
func isAny(arg []byte, keywords ...string) bool {
	return slices.ContainsFunc(keywords, func(keyword string) bool { return Is(arg, keyword) })
}

// cutCounted splits args, which start with a count of items of width arguments each.
func cutCounted(args [][]byte, width int) (items, rest [][]byte, err error) {
	n, err := ParseAtLeast(args[0], 1, ErrSyntax)
	if err != nil || n > (len(args)-1)/width {
		return nil, nil, ErrSyntax
	}
	return args[1 : 1+n*width], args[1+n*width:], nil
}

// cutList takes a list such as "FIELDS 2 a b" out of the options around it.
func cutList(args [][]byte, keyword string, width int) (items, options [][]byte, err error) {
	at := slices.IndexFunc(args, func(arg []byte) bool { return Is(arg, keyword) })
	if at < 0 || at == len(args)-1 {
		return nil, nil, ErrSyntax
	}
	items, rest, err := cutCounted(args[at+1:], width)
	return items, slices.Concat(args[:at], rest), err
}

// delex handles DELEX key. With a condition, it arrives as DEL.
func delex(c *call) error {
	c.propagate("del", c.args...)
	return del(c)
}

// msetex handles MSETEX numkeys (key value)... and the options of SET.
func msetex(c *call) error {
	pairs, options, err := cutCounted(c.args, 2)
	if err != nil {
		return err
	}
	opts, err := parseSetOptions(options, false)
	if err != nil {
		return err
	}
	deadline, err := opts.expiry.deadline(c)
	if err != nil {
		return err
	}
	c.event = "set"
	for pair := range slices.Chunk(pairs, 2) {
		key, value := pair[0], pair[1]
		if opts.expiry.word == "keepttl" {
			old, _ := c.lookup(key)
			deadline = old.Deadline
		}
		c.db.PutString(key, value, deadline)
		if deadline != store.NoDeadline {
			pair = append(pair, wordPXAT, c.formatInt(deadline))
		}
		c.propagateStep("set", pair)
		if opts.expiry.time != nil {
			c.notify("expire", key)
		}
	}
	c.out.Int(1)
	return nil
}

// hsetex handles HSETEX key [options] FIELDS numfields (field value)... Redis 8
// also propagates HINCRBYFLOAT so. No field has a deadline here for KEEPTTL to keep.
func hsetex(c *call) error {
	pairs, options, err := cutList(c.args[1:], "fields", 2)
	if err != nil {
		return err
	}
	for _, option := range options {
		if !isAny(option, "keepttl", "fnx", "fxx", "nx", "xx") {
			return ErrQuoting("ERR HSETEX with '%s' is not supported: "+noFieldDeadlines, option)
		}
	}
	c.args = slices.Concat(c.args[:1], pairs)
	c.propagate("hset", c.args...)
	return hset(c)
}

// hgetdel handles HGETDEL key FIELDS numfields field...
func hgetdel(c *call) error {
	fields, options, err := cutList(c.args[1:], "fields", 1)
	if err != nil || len(options) > 0 {
		return ErrSyntax
	}
	c.args = slices.Concat(c.args[:1], fields)
	c.event = "hdel"
	c.propagate("hdel", c.args...)
	return on(lookupHash, changeEach(store.Hash.Remove))(c)
}

// laterBitOperations are those that BITOP has from Redis 8.2 on.
var laterBitOperations = map[string]bitmap.Formula{
	"diff":  bitmap.Tally(func(first, others, _ byte) byte { return first &^ others }),
	"diff1": bitmap.Tally(func(first, others, _ byte) byte { return others &^ first }),
	"andor": bitmap.Tally(func(first, others, _ byte) byte { return first & others }),
	"one":   bitmap.Tally(func(first, others, several byte) byte { return (first ^ others) &^ several }),
}

func (c *call) parseLaterBitOperation(name []byte) (bitmap.Formula, error) {
	for known, formula := range laterBitOperations {
		if c.replaying() && Is(name, known) {
			c.propagateValueOf(c.args[1])
			return formula, nil
		}
	}
	return nil, ErrSyntax
}

// pfdebug handles the forms of PFDEBUG that are propagated. Both make a sketch dense.
func pfdebug(c *call) error {
	if !isAny(c.args[0], "todense", "getreg") {
		return ErrSyntax
	}
	key := c.args[1]
	sketch, deadline, err := lookupHyperLogLog(c, key)
	if err != nil {
		return err
	}
	if sketch != nil && !sketch.IsDense() {
		draft := c.draftOf(sketch)
		if draft.Promote() != nil {
			return errCorruptHyperLogLog
		}
		c.event = "pfadd"
		c.db.PutString(key, draft, deadline)
		c.propagateValueOf(key)
	}
	c.out.OK()
	return nil
}

// function handles the forms of FUNCTION that leave no function: FLUSH, and RESTORE
// of what FUNCTION DUMP gives when there are none.
func function(c *call) error {
	const emptyPayloadSize = 10 // a version and a checksum
	restoresNone := Is(c.args[0], "restore") && len(c.args) > 1 && len(c.args[1]) == emptyPayloadSize
	if !Is(c.args[0], "flush") && !restoresNone {
		return ErrQuoting("ERR FUNCTION %s is not supported: "+noFunctions, c.args[0])
	}
	c.out.OK()
	return nil
}
