package rdb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/lzf"
)

// input reads the format's smallest parts. It keeps the first error, and from then on
// gives zeros and empty strings, so a caller need not check after every read.
//
// It reads straight from the bufio.Reader's buffer, and consumes bytes only once they
// are used. So the checksum is computed over long runs, and whatever follows the file
// stays in the reader.
type input struct {
	source *bufio.Reader // nil if window is all that there is
	window []byte        // the bytes that source has buffered
	used   int           // how many of those have been read

	consumed int64     // the number of bytes before window
	crc      uint64    // and their checksum
	copyTo   io.Writer // gets them too, unless it is nil
	err      error

	expansionLeft int64 // see expand
	compressed    []byte
	word          [16]byte // see fixed
}

func (in *input) ok() bool {
	return in.err == nil
}

// fail records err, unless it is nil or there has been an error already.
func (in *input) fail(err error) {
	if in.ok() && err != nil {
		in.err = err
		in.window = in.window[:in.used]
	}
}

// offset returns the number of bytes read.
func (in *input) offset() int64 {
	return in.consumed + int64(in.used)
}

// consume takes the used bytes out of the source, and adds them to the checksum.
func (in *input) consume() {
	in.crc = crc64.Update(in.crc, in.window[:in.used])
	if in.copyTo != nil && in.used > 0 && in.ok() {
		_, in.err = in.copyTo.Write(in.window[:in.used])
	}
	in.consumed += int64(in.used)
	_, _ = in.source.Discard(in.used) // they are buffered, so it cannot fail
	in.window, in.used = nil, 0
}

// refill replaces a window that is used up. It waits for only one byte.
func (in *input) refill() bool {
	if in.source == nil || !in.ok() {
		in.fail(errCutShort)
		return false
	}
	if in.consume(); !in.ok() {
		return false
	}
	_, err := in.source.Peek(1)
	if errors.Is(err, io.EOF) {
		err = errCutShort
	}
	in.window, _ = in.source.Peek(in.source.Buffered())
	in.fail(err)
	return in.ok()
}

func (in *input) byte() byte {
	if in.used == len(in.window) && !in.refill() {
		return 0
	}
	in.used++
	return in.window[in.used-1]
}

// appendBytes appends the next n bytes. dst at most doubles to take what has arrived.
func (in *input) appendBytes(dst []byte, n int) []byte {
	for n > 0 && (in.used < len(in.window) || in.refill()) {
		part := min(n, len(in.window)-in.used)
		if part > cap(dst)-len(dst) {
			dst = slices.Grow(dst, min(n, max(part, len(dst))))
		}
		dst = append(dst, in.window[in.used:in.used+part]...)
		in.used += part
		n -= part
	}
	return dst
}

// fixed returns the next n bytes, up to 16. They are valid until the next read.
func (in *input) fixed(n int) []byte {
	if rest := in.window[in.used:]; n <= len(rest) {
		in.used += n
		return rest[:n]
	}
	clear(in.word[:])
	return in.appendBytes(in.word[:0], n)[:n]
}

// int64 reads 8 bytes, the lowest first.
func (in *input) int64() int64 {
	return int64(binary.LittleEndian.Uint64(in.fixed(8)))
}

// int32 reads 4 bytes, the lowest first.
func (in *input) int32() int32 {
	return int32(binary.LittleEndian.Uint32(in.fixed(4)))
}

func (in *input) length() uint64 {
	return in.lengthFrom(in.byte())
}

// lengthFrom reads the rest of a length whose first byte has been read.
func (in *input) lengthFrom(first byte) uint64 {
	switch {
	case first < length14Bit:
		return uint64(first)
	case first < length32Bit:
		return uint64(first-length14Bit)<<8 | uint64(in.byte())
	case first == length32Bit:
		return uint64(binary.BigEndian.Uint32(in.fixed(4)))
	case first == length64Bit:
		return binary.BigEndian.Uint64(in.fixed(8))
	}
	in.fail(fmt.Errorf("no length starts with the byte %#x", first))
	return 0
}

// items reads a count, and yields that many times or until there is an error.
func (in *input) items(yield func() bool) {
	for n := in.length(); n > 0 && in.ok(); n-- {
		if !yield() {
			return
		}
	}
}

// within returns n, if a string may have so many bytes.
func (in *input) within(n uint64, limit int) int {
	if n <= uint64(max(limit, 0)) {
		return int(n)
	}
	err := fmt.Errorf("a string claims %d bytes, and the limit is %d", n, limit)
	if in.source != nil && limit >= maxString { // Redis can be told to allow more
		err = fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	in.fail(err)
	return 0
}

// appendString appends a string in any encoding. It may claim up to limit bytes.
func (in *input) appendString(dst []byte, limit int) []byte {
	return in.appendStringFrom(in.byte(), dst, limit)
}

// skipString passes over a string. Only an encoded one is read into memory.
func (r *valueReader) skipString() {
	first := r.byte()
	if first >= lengthEncoded {
		r.first = r.appendStringFrom(first, r.first[:0], maxString)
		return
	}
	for n := r.within(r.lengthFrom(first), maxString); n > 0 && (r.used < len(r.window) || r.refill()); {
		part := min(n, len(r.window)-r.used)
		r.used += part
		n -= part
	}
}

func (in *input) appendStringFrom(first byte, dst []byte, limit int) []byte {
	switch first {
	case lengthEncoded | encodingInt8:
		return strconv.AppendInt(dst, int64(int8(in.byte())), 10)
	case lengthEncoded | encodingInt16:
		return strconv.AppendInt(dst, int64(int16(binary.LittleEndian.Uint16(in.fixed(2)))), 10)
	case lengthEncoded | encodingInt32:
		return strconv.AppendInt(dst, int64(in.int32()), 10)
	case lengthEncoded | encodingLZF:
		return in.appendCompressed(dst, limit)
	default:
		return in.appendBytes(dst, in.within(in.lengthFrom(first), limit))
	}
}

func (in *input) appendCompressed(dst []byte, limit int) []byte {
	stored := in.within(in.length(), maxContainer)
	n := in.within(in.length(), limit)
	in.expand(n)
	in.compressed = in.appendBytes(in.compressed[:0], stored)
	if !in.ok() {
		return dst
	}
	dst, err := lzf.Decompress(dst, in.compressed, n)
	in.fail(err)
	return dst
}

// expand counts n bytes that the input stands for, but does not hold.
func (in *input) expand(n int) {
	in.expansionLeft -= int64(n)
	if in.expansionLeft < 0 {
		in.fail(unsupported("a payload that expands to more than %d bytes", maxPayloadExpansion))
	}
}
