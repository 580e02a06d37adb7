package aof

import (
	"strconv"

	"example.com/redigo/internal/resp"
)

// stream collects the commands of a file's next batch.
type stream struct {
	batch      []byte // empty, or room for a header and then commands
	complete   int    // the length of batch after its last whole command or transaction
	completeDB int    // selected at that point
	db         int    // selected by the batch so far
	spare      []byte // a written batch, whose memory the next one can use
}

// add appends a command. Every batch starts with a SELECT, so that it means the
// same whatever comes before it.
func (s *stream) add(db int, name string, args [][]byte) {
	isFirst := len(s.batch) == 0
	if isFirst {
		s.batch = append(s.batch, make([]byte, headerSize)...)
	}
	if isFirst || db != s.db {
		s.batch = appendSelect(s.batch, db)
		s.db = db
	}
	s.batch = resp.AppendRequest(s.batch, name, args)
}

func appendSelect(dst []byte, db int) []byte {
	var digits [20]byte
	return resp.AppendRequest(dst, "select", [][]byte{strconv.AppendInt(digits[:0], int64(db), 10)})
}

// take returns the batch, unsealed, and starts the next.
func (s *stream) take() []byte {
	batch := s.batch
	*s = stream{batch: s.spare[:0]}
	return batch
}

// takeComplete returns the batch's whole commands and transactions, of which there must
// be some. The rest starts the next batch.
func (s *stream) takeComplete() []byte {
	old := *s
	s.take()
	if rest := old.batch[old.complete:]; len(rest) > 0 {
		s.batch = appendSelect(append(s.batch, make([]byte, headerSize)...), old.completeDB)
		s.batch, s.db = append(s.batch, rest...), old.db
	}
	return old.batch[:old.complete]
}
