package command

import "example.com/redigo/internal/store"

var setStringSpecs = []Spec{
	{"set", -3, Write | DenyOOM | Untimed, OneKey, setString, "key value [NX|XX] [GET] [EX seconds|PX milliseconds|EXAT unix-seconds|PXAT unix-milliseconds|KEEPTTL]", "Store a string."},
	{"setnx", 3, Write | DenyOOM | Fast, OneKey, msetNX, "key value", "Store a string, if the key does not exist."},
	{"setex", 4, Write | DenyOOM | Untimed, OneKey, setEx(inSeconds), "key seconds value", "Store a string with a lifetime in seconds."},
	{"psetex", 4, Write | DenyOOM | Untimed, OneKey, setEx(inMilliseconds), "key milliseconds value", "Store a string with a lifetime in milliseconds."},
	{"getset", 3, Write | DenyOOM | Fast, OneKey, getSet, "key value", "Store a string, and return the one that it replaces."},
	{"mset", -3, Write | DenyOOM, KeyPairs, mset, "(key value)...", "Store several strings."},
	{"msetnx", -3, Write | DenyOOM, KeyPairs, msetNX, "(key value)...", "Store several strings, if none of the keys exists."},
}

func setString(c *call) error {
	if len(c.args) == 2 {
		c.db.PutString(c.args[0], c.args[1], store.NoDeadline)
		c.out.OK()
		return nil
	}
	opts, err := parseSetOptions(c.args[2:], c.replaying())
	if err != nil {
		return err
	}
	deadline, err := opts.expiry.deadline(c)
	if err != nil {
		return err
	}
	if opts.compared {
		c.propagate("set", c.args[:2]...)
	}
	c.reads = opts.get
	old, found := c.lookup(c.args[0])
	refused := (opts.nx && found) || (opts.xx && !found)
	switch {
	case opts.get && old.Kind != store.KindString:
		return errWrongType
	case opts.get:
		c.replyString(old.Bytes, old.Blob, found)
	case refused:
		c.out.Null()
	default:
		c.out.OK()
	}
	if opts.expiry.word == "keepttl" {
		deadline = old.Deadline
	}
	if !refused {
		c.putExpiring(c.args[0], c.args[1], deadline)
	}
	if !refused && opts.expiry.time != nil {
		c.notify("expire", c.args[0])
	}
	return nil
}

// putExpiring stores a string, and propagates its deadline as a point in time.
func (c *call) putExpiring(key, value []byte, deadline int64) {
	c.event = "set"
	if deadline != store.NoDeadline && c.propagating() {
		c.propagate("set", key, value, wordPXAT, c.formatInt(deadline))
	}
	c.db.PutString(key, value, deadline)
}

// setOptions are the words that follow SET's value.
type setOptions struct {
	nx, xx, get bool
	compared    bool // a later server has compared the old value: see later.go
	expiry      expiryOption
}

// parseSetOptions reads options in any order. One may be repeated, but may not
// contradict another.
func parseSetOptions(args [][]byte, replaying bool) (opts setOptions, err error) {
	for len(args) > 0 {
		n := 1
		switch {
		case Is(args[0], "nx") && !opts.xx:
			opts.nx = true
		case Is(args[0], "xx") && !opts.nx:
			opts.xx = true
		case Is(args[0], "get"):
			opts.get = true
		case replaying && len(args) > 1 && isAny(args[0], "ifeq", "ifne", "ifdeq", "ifdne"):
			opts.compared = true
			n = 2
		default:
			n = opts.expiry.take(args, "keepttl")
		}
		if n == 0 {
			return opts, ErrSyntax
		}
		args = args[n:]
	}
	return opts, nil
}

// expiryOption is what SET or GETEX says about the deadline.
type expiryOption struct {
	word string   // the option in lower case, if there is one
	form timeForm // of the time, if the option has one
	time []byte
}

var timeOptions = []expiryOption{
	{word: "ex", form: inSeconds},
	{word: "px", form: inMilliseconds},
	{word: "exat", form: atSecond},
	{word: "pxat", form: atMillisecond},
}

// take reads the option that args starts with: one of timeOptions, or timeless,
// which is KEEPTTL for SET and PERSIST for GETEX.
//
// It returns the number of arguments used, or 0 if the option is unknown,
// lacks its time or contradicts an earlier one.
func (opt *expiryOption) take(args [][]byte, timeless string) int {
	if opt.word != "" && !Is(args[0], opt.word) {
		return 0
	}
	if Is(args[0], timeless) {
		opt.word = timeless
		return 1
	}
	for _, known := range timeOptions {
		if Is(args[0], known.word) && len(args) > 1 {
			*opt = expiryOption{known.word, known.form, args[1]}
			return 2
		}
	}
	return 0
}

// deadline returns the deadline that the option states, if any.
func (opt *expiryOption) deadline(c *call) (int64, error) {
	if opt.form == (timeForm{}) {
		return store.NoDeadline, nil
	}
	return c.parseDeadline(opt.time, opt.form, 1)
}

// setEx makes the handler of SETEX or PSETEX.
func setEx(form timeForm) func(*call) error {
	return func(c *call) error {
		deadline, err := c.parseDeadline(c.args[1], form, 1)
		if err == nil {
			c.putExpiring(c.args[0], c.args[2], deadline)
			c.notify("expire", c.args[0])
			c.out.OK()
		}
		return err
	}
}

func getSet(c *call) error {
	err := get(c)
	if err == nil {
		c.putPairs()
	}
	return err
}

func mset(c *call) error {
	if len(c.args)%2 != 0 {
		return ErrArity(c.spec.Name)
	}
	c.putPairs()
	c.out.OK()
	return nil
}

func msetNX(c *call) error {
	if len(c.args)%2 != 0 {
		return ErrArity(c.spec.Name)
	}
	free := true
	for i := 0; i < len(c.args) && free; i += 2 {
		free = !has(c.db, c.args[i])
	}
	if free {
		c.putPairs()
	}
	c.out.OneOrZero(free)
	return nil
}

// putPairs stores the arguments, which are pairs of a key and its value.
func (c *call) putPairs() {
	c.event = "set"
	for i := 0; i < len(c.args); i += 2 {
		c.db.PutString(c.args[i], c.args[i+1], store.NoDeadline)
	}
}
