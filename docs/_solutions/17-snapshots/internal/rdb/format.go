// Package rdb reads and writes the parts of Redis's snapshot format, RDB.
//
// A file is a header, a sequence of records, an end mark and a checksum. Each
// record starts with one byte. That is either the type of a value, which a key and
// the value follow, or an opcode, which says something else.
package rdb

import "hash/crc64"

// Header starts every file that we write. Its last four bytes are the format's version.
const Header = "REDIS0009"

// The types of value. Redis has more, which pack small values tightly.
const (
	TypeString = 0
	TypeList   = 1
	TypeSet    = 2
	TypeZSet   = 5
	// TypeCommands is our own, and Redis cannot read it. The value is the commands
	// that rebuild the key.
	TypeCommands = 200
)

// The opcodes.
const (
	OpDeadline = 0xFC // the next key's deadline follows, in Unix milliseconds
	OpEnd      = 0xFF // the checksum follows
)

// jones is the table of the CRC-64 that Redis uses, which David Jones proposed.
var jones = crc64.MakeTable(0x95AC9329AC4BC9B5)

// Checksum continues the checksum sum over more bytes. The first sum is 0. Go's
// package inverts the sum before and after, and Redis does not, so we undo both.
func Checksum(sum uint64, data []byte) uint64 {
	return ^crc64.Update(^sum, jones, data)
}
