// Package aof keeps the append-only file: a log of every write, from which the
// data can be built again after a restart or a crash.
//
// The file is Redis's: commands, as a client would send them. Redis skips lines
// that start with '#', and those carry what we add: a version, marks of the
// data's history, and before each batch of commands its length and checksum. A
// rewritten log starts with a snapshot, its base.
// docs/log-format.md is the specification.
//
// A crash leaves a file that is too short, and a bad disk one that is wrong. The
// first is normal and loses only what nobody was promised. The second must stop
// the server, or it would drop good data without a word. The length tells the
// two apart, so the header has a checksum of its own to vouch for the length.
package aof

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
)

const (
	// FileName is the log's name in its directory.
	FileName = "appendonly.aof"
	// SecondName is its name if Redis's log, with an RDB preamble, has the first.
	SecondName = "redigo.aof"
	// supersededSuffix ends the name of a log that a start has found to be behind.
	supersededSuffix = ".superseded"
	// tempName is that of a rewrite under way.
	tempName = FileName + ".rewrite"
	// replacementPrefix and a number are the name of a replacement under way.
	replacementPrefix = FileName + ".replacement-"

	crlf = "\r\n"

	versionPrefix = "#REDIGO "
	version       = 2
	versionLine   = versionPrefix + "2\r\n"

	batchPrefix = "#BATCH "
	headerSize  = len(batchPrefix + "llllllllllll bbbbbbbb hhhhhhhh\r\n")
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(b []byte) uint32 {
	return crc32.Checksum(b, castagnoli)
}

// header is what a batch's first line says about its commands, or a label about its base.
type header struct {
	length int64
	sum    uint32
}

// matches reads the bytes that h describes through a buffer, and reports whether they have its checksum.
func (h header) matches(in io.Reader, buffer []byte) (bool, error) {
	sum := crc32.New(castagnoli)
	n, err := io.CopyBuffer(sum, io.LimitReader(in, h.length), buffer)
	return err == nil && n == h.length && sum.Sum32() == h.sum, err
}

// appendTo appends the line, which ends in a checksum of the rest of it.
func (h header) appendTo(dst []byte) []byte {
	start := len(dst)
	dst = fmt.Appendf(dst, "%s%012x %08x ", batchPrefix, h.length, h.sum)
	return fmt.Appendf(dst, "%08x\r\n", checksum(dst[start:]))
}

// parseHeader reads a line of headerSize bytes. It is sound if writing what it
// says gives the same line.
func parseHeader(line []byte) (h header, sound bool) {
	fields := line[len(batchPrefix):]
	length, _ := strconv.ParseUint(string(fields[:12]), 16, 63)
	sum, _ := strconv.ParseUint(string(fields[13:21]), 16, 32)
	h = header{int64(length), uint32(sum)}
	return h, bytes.Equal(h.appendTo(make([]byte, 0, headerSize)), line)
}

// seal fills in the header for which a batch has left room at its start.
func seal(batch []byte) {
	if len(batch) > 0 {
		commands := batch[headerSize:]
		header{int64(len(commands)), checksum(commands)}.appendTo(batch[:0])
	}
}
