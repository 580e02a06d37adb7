package rdb

import (
	"bytes"
	"fmt"
	"strconv"
)

// Two families write RDB. They share versions 1 to 11. Redis has gone on from 12, and
// Valkey from 80, and each gives the types and opcodes since then its own meanings.
// So a version tells the family too, which is as well: a payload has no magic.
const (
	oldestVersion       = 1
	checksumVersion     = 5  // the first whose files end in a checksum
	writtenVersion      = 10 // Redis 7.0's, which every later Redis and Valkey reads too
	newestRedisVersion  = 14
	oldestValkeyVersion = 80
	newestValkeyVersion = 80
)

// A file starts with a magic word, and digits that fill the header.
const (
	magic       = "REDIS"
	valkeyMagic = "VALKEY"
	headerSize  = 9
)

// version is the version of a file or a payload.
type version struct {
	number uint64
	valkey bool
}

// fileVersion returns the version in a file's header.
func fileVersion(header []byte) (version, error) {
	digits, isRedis := bytes.CutPrefix(header, []byte(magic))
	digits, isValkey := bytes.CutPrefix(digits, []byte(valkeyMagic))
	number, err := strconv.ParseUint(string(digits), 10, 16)
	if !isRedis && !isValkey || err != nil || number < oldestVersion || isValkey && number < oldestValkeyVersion {
		return version{}, fmt.Errorf("not an RDB file: it starts with %s", quote(header))
	}
	return version{number: number, valkey: isValkey}, nil
}

// payloadVersion returns the version in a payload's footer.
func payloadVersion(number uint16) version {
	return version{number: uint64(number), valkey: number >= oldestValkeyVersion}
}

// isLater reports whether v came after the versions that we know. Such a version
// mostly adds types and opcodes, and is read as long as it uses none of those.
func (v version) isLater() bool {
	if v.valkey {
		return v.number > newestValkeyVersion
	}
	return v.number > newestRedisVersion
}

func (v version) String() string {
	if v.valkey {
		return fmt.Sprintf("Valkey's RDB version %d", v.number)
	}
	return fmt.Sprintf("RDB version %d", v.number)
}
