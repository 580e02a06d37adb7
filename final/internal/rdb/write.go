package rdb

import (
	"encoding/binary"
	"fmt"
	"io"
	"strconv"

	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/store"
)

// Save writes all of data to w as one file, at once. It disturbs no snapshot that
// is under way.
func Save(w io.Writer, data *store.Store, meta Meta) error {
	file := summingWriter{w: w}
	e := encoder{out: file.write}
	e.fileHeader(data, meta)
	for i := range store.Databases {
		db := data.DB(i)
		if db.Len() > 0 {
			e.selectDB(i)
		}
		for key, entry := range db.All() {
			e.keyHeader(key, entry)
			e.value(entry)
			if file.err != nil {
				return file.err
			}
		}
	}
	e.byte(opEOF)
	e.flush()
	file.write(binary.LittleEndian.AppendUint64(nil, file.crc))
	return file.err
}

// summingWriter keeps the checksum of what it writes. After an error it writes nothing.
type summingWriter struct {
	w   io.Writer
	crc uint64
	err error
}

func (s *summingWriter) write(p []byte) {
	if s.err == nil {
		s.crc = crc64.Update(s.crc, p)
		_, s.err = s.w.Write(p)
	}
}

// fileHeader writes all that comes before the first key. That includes the size of
// each database, for which Redis then makes room in one go.
func (e *encoder) fileHeader(data *store.Store, meta Meta) {
	e.node.pack.short = meta.ShortBackLengths
	e.buf = fmt.Appendf(e.buf, "%s%04d", magic, writtenVersion)
	e.aux(auxCreated, strconv.FormatInt(data.Now()/1000, 10))
	e.aux(auxStreamDB, strconv.Itoa(meta.StreamDB))
	if meta.StreamID != "" {
		e.aux(auxStreamID, meta.StreamID)
		e.aux(auxStreamOffset, strconv.FormatInt(meta.StreamOffset, 10))
	}
	if meta.History != "" {
		e.aux(auxHistory, meta.History)
	}
	for i := range store.Databases {
		if db := data.DB(i); db.Len() > 0 {
			e.selectDB(i)
			e.byte(opResizeDB)
			e.count(db.Len())
			e.count(db.Expiring())
		}
	}
}

func (e *encoder) aux(name, value string) {
	e.byte(opAux)
	e.string([]byte(name))
	e.string([]byte(value))
}

func (e *encoder) selectDB(db int) {
	e.byte(opSelectDB)
	e.count(db)
}

// keyHeader writes what stands before a key's value.
func (e *encoder) keyHeader(key []byte, entry store.Entry) {
	if entry.Deadline != store.NoDeadline {
		e.byte(opExpireMillis)
		e.time(entry.Deadline)
	}
	e.byte(writtenTypes[entry.Kind])
	e.string(key)
}
