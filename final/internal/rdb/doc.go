// Package rdb reads and writes RDB, the format of Redis's snapshots, of a full
// sync, and of DUMP's payloads. It writes version 10, and reads those of Redis and
// of Valkey: see version.go.
//
// A file is a header, a series of records, and a checksum of all that:
//
//	"REDIS0010" | record... | opEOF | CRC-64
//
// A record starts with one byte. That is either an opcode, such as "select a
// database" or "the next key has this deadline", or a type, which a key and its
// value follow. A payload is one value without a key:
//
//	type | value | version (2 bytes) | CRC-64
//
// Nearly everything is built from two things. A length takes 1, 2, 5 or 9 bytes. A
// string is a length and that many bytes, or an integer, or is compressed (package
// lzf). A large collection is a count and that many strings. A small one is a single
// string with the bytes that it had in Redis's memory (package compact). Those have
// changed over the years, which is why there are far more types than kinds of value.
// format.go names them all.
//
// # Reading
//
// No record says how long it is, so a reader cannot step over one that it does not
// understand. Nor should it: a server that starts without some of its data has lost
// that data at the next save. Whatever we lack is an error that names it.
//
// The checksum comes last, and anyone can compute one, so it does not make the bytes
// safe. Two rules do. First, every value is built through its structure's ordinary
// methods, after the checks that a command would make. Second, a length is only a
// claim. No memory is set aside on its word: buffers grow as bytes really arrive.
// Where few bytes stand for many, there is a bound: see limits.go.
//
// From the bottom up, input.go reads bytes, lengths and strings; readvalue.go,
// readhash.go, readstream.go and readmodule.go read values; and load.go and decode.go
// read a file and a payload.
package rdb
