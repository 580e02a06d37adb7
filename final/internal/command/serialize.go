package command

import (
	"errors"
	"math"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/morris"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

var serializeSpecs = []Spec{
	{"dump", 2, ReadOnly, OneKey, dumpPayload, "key", "Return a key's value in the format of Redis's snapshots."},
	{"restore", -4, Write | DenyOOM | Dangerous, OneKey, restorePayload, "key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency]", "Create a key from what DUMP returned."},
}

const (
	errBusyKey       = Error("BUSYKEY Target key name already exists.")
	errPayloadFooter = Error("ERR DUMP payload version or checksum are wrong")
	errPayloadFormat = Error("ERR Bad data format")
	errNegativeTTL   = Error("ERR Invalid TTL value, must be >= 0")
	errNegativeIdle  = Error("ERR Invalid IDLETIME value, must be >= 0")
	errFreqRange     = Error("ERR Invalid FREQ value, must be >= 0 and <= 255")
	errIdleUnderLRU  = Error("ERR IDLETIME is not supported under an LRU maxmemory policy, which keeps the exact order of uses")
)

var (
	wordReplace = []byte("replace")
	wordAbsTTL  = []byte("absttl")
	wordFreq    = []byte("freq")
)

func dumpPayload(c *call) error {
	entry, found := c.lookup(c.args[0])
	if !found {
		c.out.Null()
		return nil
	}
	codec := rdb.SpareCodec()
	defer codec.Release()
	payload := codec.Encode(entry)
	c.out.Allow(len(payload) + elementFraming)
	c.out.Bulk(payload)
	return nil
}

func restorePayload(c *call) error {
	key := c.args[0]
	opts, err := parseRestoreOptions(c.args[3:])
	if err != nil {
		return err
	}
	if opts.idle > 0 && !c.mayPassOverIdleTime() {
		return errIdleUnderLRU
	}
	if !opts.replace && has(c.db, key) {
		return errBusyKey
	}
	deadline, err := opts.deadline(c, c.args[1])
	if err != nil {
		return err
	}
	codec := rdb.SpareCodec()
	defer codec.Release()
	entry, err := decodePayload(codec, c.args[2])
	if err == nil && entry.Kind.IsSketch() {
		err = c.executor.RefusesSketches()
	}
	if err != nil {
		return err
	}
	entry.Deadline = deadline
	if deadline != store.NoDeadline && c.store.Passed(deadline-1) {
		c.propagate("del", key)
		c.db.Delete(key)
	} else {
		c.putRestored(key, entry, opts)
	}
	c.out.OK()
	return nil
}

// mayPassOverIdleTime reports whether RESTORE can do without setting an idle time. Only
// LRU would go by one, and its list takes a key only as the newest. But what a log or a
// primary says has happened must not be refused.
func (c *call) mayPassOverIdleTime() bool {
	return !c.store.TracksRecency() || c.store.CountsUses() || c.store.Frozen()
}

// decodePayload is Decode with Redis's errors. It adds what we lack, if that is the cause.
func decodePayload(codec *rdb.Codec, payload []byte) (store.Entry, error) {
	entry, err := codec.Decode(payload)
	switch {
	case err == nil:
		return entry, nil
	case errors.Is(err, rdb.ErrFooter):
		return entry, errPayloadFooter
	case errors.Is(err, rdb.ErrUnsupported):
		return entry, errPayloadFormat + Error(": "+err.Error())
	}
	return entry, errPayloadFormat
}

// putRestored stores a key, which is a new one even if it replaces another.
func (c *call) putRestored(key []byte, entry store.Entry, opts restoreOptions) {
	if c.propagating() {
		c.propagateRestore(key, entry, opts)
	}
	c.event = effect.Unnamed
	c.db.Delete(key)
	c.event = "restore"
	c.db.Put(key, entry)
	if opts.freq != notGiven && c.store.CountsUses() {
		c.db.SetFrequency(key, morris.Counter(opts.freq))
	}
}

// propagateRestore propagates a payload of our own, since the client's may be too new
// for a replica, and the deadline as a point in time. A huge value goes as ordinary
// commands instead, because a payload has to fit in one argument. So does a value
// whose payload would crash some replicas.
func (c *call) propagateRestore(key []byte, entry store.Entry, opts restoreOptions) {
	payload := new(rdb.Codec).Encode(entry)
	if len(payload) > resp.MaxBulk || (entry.Object != nil && entry.Object.Size() > resp.MaxBulk/4) || rdb.HasTwoForms(entry) {
		c.propagateValueOf(key)
		return
	}
	c.propagate("restore", key, c.formatInt(entry.Deadline), payload, wordReplace, wordAbsTTL)
	if opts.freq != notGiven {
		c.propagateArgs(wordFreq, opts.freqArg)
	}
}

// notGiven is the value of a number that no option has set.
const notGiven = -1

// restoreOptions are the words that follow RESTORE's payload.
type restoreOptions struct {
	replace, absolute bool
	idle, freq        int64
	freqArg           []byte // freq as it was sent
}

// parseRestoreOptions reads options in any order. IDLETIME and FREQ exclude each other.
func parseRestoreOptions(args [][]byte) (opts restoreOptions, err error) {
	opts.idle, opts.freq = notGiven, notGiven
	for len(args) > 0 && err == nil {
		n := 1
		switch {
		case Is(args[0], "replace"):
			opts.replace = true
		case Is(args[0], "absttl"):
			opts.absolute = true
		case Is(args[0], "idletime") && len(args) > 1 && opts.freq == notGiven:
			opts.idle, err = parseNotBelow(args[1], 0, errNegativeIdle)
			n = 2
		case Is(args[0], "freq") && len(args) > 1 && opts.idle == notGiven:
			opts.freq, err = parseNotBelow(args[1], 0, errFreqRange)
			if err == nil && opts.freq > math.MaxUint8 {
				err = errFreqRange
			}
			opts.freqArg = args[1]
			n = 2
		default:
			err = ErrSyntax
		}
		args = args[n:]
	}
	return opts, err
}

// deadline returns the deadline that RESTORE's ttl states. 0 states none.
func (opts restoreOptions) deadline(c *call, ttl []byte) (int64, error) {
	n, err := parseNotBelow(ttl, 0, errNegativeTTL)
	if err != nil || n == 0 || opts.absolute {
		return n, err
	}
	return c.parseDeadline(ttl, inMilliseconds, 1)
}
