package rdb

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/morris"
	"example.com/redigo/internal/store"
)

// LoadOptions says how to load a file.
type LoadOptions struct {
	// KeepExpired also loads the keys whose deadline has passed. A replica needs them,
	// and so does a log that starts with a snapshot: commands for them may follow.
	// A file with a StreamID has them loaded anyway: replicas must hear of their end.
	KeepExpired bool
}

// Load reads one file from r, through its checksum and not a byte more, and puts its
// keys into a store that has none of them. It may run on any goroutine that owns the
// store. After an error the store holds a part of the file, and should be dropped.
func Load(r *bufio.Reader, into *store.Store, o LoadOptions) (Meta, error) {
	l := loader{store: into}
	if !o.KeepExpired {
		l.expiredBefore = into.Now()
	}
	return l.file(r)
}

// ReadHeader reads a file up to its first record that is no auxiliary field. The
// checksum comes at the end, so nothing vouches for the result.
func ReadHeader(r *bufio.Reader) (Meta, error) {
	var l loader
	for l.header(r); l.byte() == opAux; {
		l.aux()
	}
	return l.meta, l.err
}

func (l *loader) file(r *bufio.Reader) (Meta, error) {
	l.header(r)
	for more := true; more && l.ok(); {
		more = l.record()
	}
	l.flush()
	if l.version.number >= checksumVersion {
		l.checksum()
	}
	l.consume()
	if l.checking != nil && l.ok() {
		l.fail(l.checking.finish("a key"))
	}
	if !l.ok() {
		return Meta{}, l.err
	}
	if l.meta.StreamID == "" || l.meta.StreamOffset < 0 || l.droppedFields {
		l.meta.StreamID, l.meta.StreamOffset = "", 0
	}
	return l.meta, nil
}

// loader reads a file's records.
//
// Storing a key in a large table is mostly waiting for memory. So keys are gathered
// into a batch, and their places in the table are fetched together: see DB.Prefetch.
type loader struct {
	valueReader
	store    *store.Store
	checking *nameSet // of the keys, in place of a store: see Check
	db       int
	meta     Meta
	coming   loaded // what opcodes have said of the next key

	keys   [][]byte // the batch
	values []loaded
	arena  []byte // the bytes of its keys and strings
}

// batchBytes ends a batch early, so that large strings do not pile up in it.
const batchBytes = 64 << 10

// loaded is all that a file says of one key.
type loaded struct {
	entry        store.Entry
	frequency    morris.Counter
	hasFrequency bool
	refusal      error // held back until the key's name is known
}

// header reads the start of the file.
func (l *loader) header(r *bufio.Reader) {
	l.source, l.expansionLeft = r, math.MaxInt64
	l.meta.StreamOffset = -1
	var err error
	l.version, err = fileVersion(l.fixed(headerSize))
	l.fail(err)
}

// record reads one record, and reports whether another follows.
func (l *loader) record() bool {
	start := l.offset()
	op := l.byte()
	if op < firstOpcode {
		l.key(op)
	} else {
		l.opcode(op)
	}
	if !l.ok() {
		l.err = fmt.Errorf("at byte %d: %w", start, l.err)
	}
	if len(l.keys) == store.PrefetchBatch || len(l.arena) >= batchBytes {
		l.flush()
	}
	return op != opEOF
}

func (l *loader) opcode(op byte) {
	switch op {
	case opSelectDB:
		l.selectDB(l.length())
	case opExpireMillis:
		l.expireAt(l.int64())
	case opExpireSeconds:
		l.expireAt(int64(l.int32()) * 1000)
	case opFreq:
		l.coming.frequency, l.coming.hasFrequency = morris.Counter(l.byte()), true
	case opIdle: // the store keeps an exact order of uses, which starts as the file's order
		l.length()
	case opResizeDB: // two counts of keys; the table grows without their word for it
		l.length()
		l.length()
	case opSlotInfo: // a cluster's slot, and the same two counts for it
		l.length()
		l.length()
		l.length()
	case opKeyMeta: // which is opSlotImport too
		if l.version.valkey {
			l.fail(unsupported("a cluster's node in the middle of importing slots, whose keys may be incomplete"))
		} else {
			l.coming.refusal = l.keyMeta()
		}
	case opAux:
		l.aux()
	case opModuleAux:
		name, _ := l.moduleType()
		l.fail(unsupported("a module's own data, of the type %q", name))
	case opFunction2:
		firstLine, _, _ := bytes.Cut(l.appendString(nil, maxString), []byte("\n"))
		l.fail(unsupported("a library of functions, %s", quote(firstLine)))
	case opFunction:
		l.fail(unsupported("a library of functions"))
	case opEOF:
	default:
		l.fail(unsupported("the unknown opcode %d, in %s", op, l.version))
	}
}

func (l *loader) selectDB(n uint64) {
	if n >= store.Databases {
		l.fail(unsupported("database %d (the last is %d)", n, store.Databases-1))
		return
	}
	l.flush()
	l.db = int(n)
}

// expireAt sets the next key's deadline. 1 has passed as surely as any time before
// it, and cannot be taken for NoDeadline.
func (l *loader) expireAt(deadline int64) {
	l.coming.entry.Deadline = max(deadline, 1)
}

// aux reads a name and a value. Most describe the server that wrote the file, and
// the format lets a reader pass over those that it has no use for.
func (l *loader) aux() {
	if l.version.number < checksumVersion { // then a damaged version would turn the checksum off
		l.fail(fmt.Errorf("a file of version %d cannot have aux fields", l.version.number))
	}
	l.first = l.appendString(l.first[:0], maxString)
	l.second = l.appendString(l.second[:0], maxString)
	switch string(l.first) {
	case auxStreamDB:
		db, err := strconv.Atoi(string(l.second))
		if err != nil || db < 0 || db >= store.Databases {
			l.fail(unsupported("database %s as %s", quote(l.second), auxStreamDB))
		}
		l.meta.StreamDB = db
	case auxHistory:
		l.meta.History = string(l.second)
	case auxCreated:
		if seconds, err := strconv.ParseInt(string(l.second), 10, 64); err == nil {
			l.meta.Created = time.Unix(seconds, 0)
		}
	case auxStreamID:
		l.meta.StreamID = string(l.second)
	case auxStreamOffset:
		if offset, err := strconv.ParseUint(string(l.second), 10, 62); err == nil {
			l.meta.StreamOffset = int64(offset)
		}
	}
}

// key reads a key and its value into the batch.
func (l *loader) key(valueType byte) {
	key := l.batchString()
	if !l.ok() {
		return
	}
	value, deadline := l.coming, l.coming.entry.Deadline
	l.coming = loaded{}
	l.fail(value.refusal)
	exists := true // old releases could leave an empty collection, which Redis skips too
	switch {
	case l.checking != nil:
		l.fail(l.checking.add(l.db, key))
		l.checkValue(valueType)
		exists = false
	case valueType == typeString:
		value.entry.Bytes, value.entry.Blob = l.stringValue()
	default:
		value.entry, exists = l.collection(valueType)
		value.entry.Deadline = deadline
		l.arena = append(l.arena, value.entry.Bytes...)
		value.entry.Bytes = l.arena[len(l.arena)-len(value.entry.Bytes):]
	}
	expired := deadline != store.NoDeadline && deadline < l.expiredBefore && l.meta.StreamID == ""
	switch {
	case !l.ok():
		l.err = fmt.Errorf("key %s in database %d: %w", quote(key), l.db, l.err)
	case exists && !expired:
		l.keys = append(l.keys, key)
		l.values = append(l.values, value)
	}
}

// batchString reads a string that stays valid until the batch is flushed.
func (l *loader) batchString() []byte {
	start := len(l.arena)
	l.arena = l.appendString(l.arena, maxString)
	return l.arena[start:]
}

// stringValue is batchString, but reads a long string straight into the blob that the
// store will keep. The length is believed once a sixteenth of it has come.
func (l *loader) stringValue() ([]byte, *blob.Blob) {
	start, first := len(l.arena), l.byte()
	if first >= lengthEncoded {
		l.arena = l.appendStringFrom(first, l.arena, maxString)
		return l.arena[start:], nil
	}
	n := l.within(l.lengthFrom(first), maxString)
	if n < blob.MinSize {
		l.arena = l.appendBytes(l.arena, n)
		return l.arena[start:], nil
	}
	l.first = l.appendBytes(l.first[:0], n/16)
	if !l.ok() {
		return nil, nil
	}
	b := blob.New(n)
	return l.appendBytes(append(b.Bytes()[:0], l.first...), n-n/16), b
}

// flush stores the batch.
func (l *loader) flush() {
	for i, key := range l.keys {
		db, value := l.store.DB(l.db), &l.values[i]
		if i == 0 {
			db.Prefetch(l.keys, 1)
		}
		before := db.Len()
		db.Put(key, value.entry)
		if value.entry.Blob != nil {
			value.entry.Blob.Release()
		}
		if db.Len() == before {
			l.fail(fmt.Errorf("in database %d, %w", l.db, errTwice("key", key)))
		}
		if value.hasFrequency && l.store.CountsUses() {
			db.SetFrequency(key, value.frequency)
		}
	}
	l.keys, l.values, l.arena = l.keys[:0], l.values[:0], l.arena[:0]
}

// checksum reads the end of the file. A checksum of 0 means that none was computed.
func (l *loader) checksum() {
	l.consume()
	computed := l.crc
	stated := uint64(l.int64())
	if stated == 0 && l.version.isLater() { // nothing else shows that we have read it rightly
		l.fail(unsupported("%s without a checksum", l.version))
	}
	if stated != 0 && stated != computed {
		l.fail(fmt.Errorf("%w: the file says %016x, and its bytes give %016x", ErrChecksum, stated, computed))
	}
}
