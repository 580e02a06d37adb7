package rdb

import "time"

// The types. One stands before each key, and says how its value is encoded.
const (
	typeString           = 0
	typeList             = 1
	typeSet              = 2
	typeZSet             = 3 // scores as text
	typeHash             = 4
	typeZSet2            = 5 // scores as 8 bytes
	typeModule           = 6 // only release candidates of Redis 4.0 wrote it
	typeModule2          = 7
	typeHashZipmap       = 9
	typeListZiplist      = 10
	typeSetIntset        = 11
	typeZSetZiplist      = 12
	typeHashZiplist      = 13
	typeListQuicklist    = 14 // a list of ziplists
	typeStreamListpacks  = 15
	typeHashListpack     = 16
	typeZSetListpack     = 17
	typeListQuicklist2   = 18 // a list of listpacks and plain elements
	typeStreamListpacks2 = 19 // adds the counters from which a group's lag follows
	typeSetListpack      = 20 // since version 11
	typeStreamListpacks3 = 21 // since version 11: adds a consumer's active time
)

// The types that only Redis has. readhash.go tells of the hashes.
const (
	typeHashMetadataPreGA   = 22 // only release candidates of Redis 7.4 wrote this and the next
	typeHashListpackExPreGA = 23
	typeHashMetadata        = 24 // since version 12
	typeHashListpackEx      = 25 // since version 12
	typeStreamListpacks4    = 26 // since version 13: adds idempotent producers
	typeStreamListpacks5    = 27 // since version 14: adds pending entries that no consumer has
	typeArray               = 28 // since version 14
)

// The type that only Valkey has.
const typeValkeyHash2 = 22

// The opcodes, which stand where a type could.
const (
	opKeyMeta       = 243 // in Redis's versions
	opSlotImport    = 243 // in Valkey's
	opSlotInfo      = 244
	opFunction2     = 245
	opFunction      = 246
	opModuleAux     = 247
	opIdle          = 248
	opFreq          = 249
	opAux           = 250
	opResizeDB      = 251
	opExpireMillis  = 252
	opExpireSeconds = 253
	opSelectDB      = 254
	opEOF           = 255
)

// firstOpcode divides the types, which count up, from the opcodes, which count down.
const firstOpcode = 224

// The auxiliary fields that make up a Meta.
const (
	auxCreated      = "ctime"
	auxHistory      = "redigo-history"
	auxStreamDB     = "repl-stream-db"
	auxStreamID     = "repl-id"
	auxStreamOffset = "repl-offset"
)

// The first byte of a length. Its top two bits say how the rest is to be read.
const (
	length6Bit    = 0x00 // the other six bits are the length
	length14Bit   = 0x40 // they and the next byte are
	length32Bit   = 0x80 // the next 4 bytes are, the highest first
	length64Bit   = 0x81 // the next 8 bytes are
	lengthEncoded = 0xc0 // no length, but a string in one of the encodings below
)

// The encodings of a string, in the low bits of lengthEncoded.
const (
	encodingInt8  = 0
	encodingInt16 = 1
	encodingInt32 = 2
	encodingLZF   = 3
)

// The kinds of node in a typeListQuicklist2.
const (
	nodePlain  = 1 // one large element
	nodePacked = 2 // a listpack
)

// The flags of an entry in a stream's listpack.
const (
	entryDeleted    = 1
	entrySameFields = 2 // it has the fields of the listpack's master entry, so only values follow
)

// A module's value is a series of items, each after one of these opcodes. The
// sketches use only strings.
const (
	moduleOpEOF      = 0
	moduleOpSigned   = 1
	moduleOpUnsigned = 2
	moduleOpFloat    = 3
	moduleOpDouble   = 4
	moduleOpString   = 5
)

// The module types under which sketches are stored, and the version of their encoding.
const (
	moduleBloom    = "redigo-bf"
	moduleCountMin = "redigo-cm"
	moduleVersion  = 1
)

// A module type's ID is its name, as nine 6-bit indexes into moduleAlphabet with
// the first in the highest bits, and then the version of its encoding.
const (
	moduleAlphabet    = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	moduleNameLength  = 9
	moduleVersionBits = 10
)

// Meta is what a file says besides its keys.
type Meta struct {
	// StreamDB is the database that the commands after a full sync are meant for,
	// until one of them is a SELECT.
	StreamDB int
	// StreamID and StreamOffset name the point of a replication stream at which the
	// data was exactly this. The ID is empty if there is none.
	StreamID     string
	StreamOffset int64
	// History says where the data comes from: see package history. It may be empty.
	History string
	// Created is the second at which a file says that it was made, or zero. Writing takes the store's time.
	Created time.Time
	// ShortBackLengths asks for the form of listpack that Redis 8.8 and Valkey 9.1
	// read, and earlier releases do not: see backlength.go. Load does not set it.
	ShortBackLengths bool
}
