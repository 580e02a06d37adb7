// Package crc64 computes CRC-64/Jones, the checksum of Redis's snapshots.
//
// A CRC is the remainder of dividing the message by a fixed polynomial. The plain
// way takes a byte at a time, and each step must wait for the one before. But a
// CRC is linear: each byte's share of it depends only on that byte and on how many
// follow it. So with a table for each of 16 distances, 16 bytes are looked up at
// once and their shares combined. This is called slicing.
//
// The standard library's hash/crc64 slices too, but for this polynomial it builds
// its tables again on every call.
package crc64

import "encoding/binary"

// polynomial has its bits reversed, since each byte is taken lowest bit first.
const polynomial = 0x95ac9329ac4bc9b5

// shares[n][b] is the CRC of the byte b followed by n zeros.
var shares = makeShares()

func makeShares() *[16][256]uint64 {
	var t [16][256]uint64
	for b := range 256 {
		crc := uint64(b)
		for range 8 {
			crc = crc>>1 ^ polynomial*(crc&1)
		}
		t[0][b] = crc
	}
	for n := 1; n < len(t); n++ {
		for b, crc := range t[n-1] {
			t[n][b] = t[0][byte(crc)] ^ crc>>8
		}
	}
	return &t
}

// Update returns the checksum of the bytes that gave crc, followed by p. That of
// no bytes is 0.
func Update(crc uint64, p []byte) uint64 {
	t := shares
	for len(p) >= 16 {
		a := binary.LittleEndian.Uint64(p) ^ crc
		crc = t[7][p[8]] ^ t[6][p[9]] ^ t[5][p[10]] ^ t[4][p[11]] ^
			t[3][p[12]] ^ t[2][p[13]] ^ t[1][p[14]] ^ t[0][p[15]] ^
			(t[15][byte(a)] ^ t[14][byte(a>>8)] ^ t[13][byte(a>>16)] ^ t[12][byte(a>>24)]) ^
			(t[11][byte(a>>32)] ^ t[10][byte(a>>40)] ^ t[9][byte(a>>48)] ^ t[8][a>>56])
		p = p[16:]
	}
	for _, b := range p {
		crc = t[0][byte(crc)^b] ^ crc>>8
	}
	return crc
}
