package command

import (
	"math"

	"example.com/redigo/internal/stream"
)

const trimSyntax = "(MAXLEN|MINID) [=|~] threshold [LIMIT count]"

// defaultTrimLimit bounds the work of one approximate trim.
const defaultTrimLimit = 100 * stream.MaxBlockEntries

// streamAddOptions are the options of XADD. XTRIM has those that trim.
type streamAddOptions struct {
	id        newID
	mustExist bool

	trim     stream.Trim
	trims    bool
	hasLimit bool

	// Only a log or a primary can set these: see later.go.
	policy     refPolicy
	idempotent bool
}

// parse reads the options of XADD or XTRIM, and returns what follows XADD's ID.
func (o *streamAddOptions) parse(c *call, adding bool) (fields [][]byte, err error) {
	args := c.args[1:]
	for hasID := false; len(args) > 0 && !hasID; {
		used := 1
		switch {
		case len(args) > 1 && (Is(args[0], "maxlen") || Is(args[0], "minid")):
			used, err = o.parseThreshold(args)
		case len(args) > 1 && Is(args[0], "limit"):
			used = 2
			err = o.parseLimit(args[1])
		case c.replaying() && o.policy.take(args[0]):
		case !adding:
			err = ErrSyntax
		case Is(args[0], "nomkstream"):
			o.mustExist = true
		case c.replaying() && len(args) > 1 && Is(args[0], "idmpauto"):
			used, o.idempotent = 2, true
		case c.replaying() && len(args) > 2 && Is(args[0], "idmp"):
			used, o.idempotent = 3, true
		default:
			hasID = true
			o.id, err = parseNewID(args[0])
		}
		if err != nil {
			return nil, err
		}
		args = args[used:]
	}
	return args, o.settleLimit(adding, c.replaying())
}

// parseThreshold reads MAXLEN or MINID and what follows, and returns how many
// arguments that is.
func (o *streamAddOptions) parseThreshold(args [][]byte) (used int, err error) {
	if o.trims {
		return 0, Error("ERR syntax error, MAXLEN and MINID options at the same time are not compatible")
	}
	o.trims = true
	used = 2
	if len(args) > 2 && (Is(args[1], "~") || Is(args[1], "=")) {
		o.trim.Approximate = Is(args[1], "~")
		used = 3
	}
	if Is(args[0], "minid") {
		o.trim.MaxLen = math.MaxInt
		o.trim.MinID, err = parseID(args[used-1], 0)
		return used, err
	}
	n, err := parseNotBelow(args[used-1], 0, "ERR The MAXLEN argument must be >= 0.")
	o.trim.MaxLen = int(n)
	return used, err
}

func (o *streamAddOptions) parseLimit(arg []byte) error {
	n, err := parseNotBelow(arg, 0, "ERR The LIMIT argument must be >= 0.")
	o.trim.Limit = int(n)
	o.hasLimit = true
	return err
}

// settleLimit checks that the options go together, and decides the limit.
func (o *streamAddOptions) settleLimit(adding, replaying bool) error {
	switch {
	case o.trim.Limit > 0 && !o.trims:
		return Error("ERR syntax error, LIMIT cannot be used without specifying a trimming strategy")
	case !adding && !o.trims:
		return Error("ERR syntax error, XTRIM must be called with a trimming strategy")
	case replaying: // Redis logs a trim as exact, but leaves its LIMIT in
		o.trim.Limit = 0
	case o.hasLimit && !o.trim.Approximate:
		return Error("ERR syntax error, LIMIT cannot be used without the special ~ option")
	case !o.hasLimit && o.trim.Approximate:
		o.trim.Limit = defaultTrimLimit
	}
	return nil
}
