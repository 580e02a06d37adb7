package aof

import (
	"bytes"
	"fmt"
	"strings"

	"example.com/redigo/internal/history"
)

// A mark says where in its history the log is: see package history. It is a line
// that Redis skips, alone in a batch, so that a checksum covers it. So is a closing note.

const (
	markPrefix = "#HISTORY "
	notePrefix = "#CLOSED "
	// importedPrefix starts a line in which version 1 names the log that it was made from.
	importedPrefix = "#IMPORTED "
)

// markBatch returns an unsealed batch.
func markBatch(mark history.Mark) []byte {
	return lineBatch(markPrefix + mark.String())
}

func lineBatch(line string) []byte {
	return append(make([]byte, headerSize), line+crlf...)
}

// NextMark logs that a snapshot is taken at this instant, and returns the mark that
// it must record. Call it between two commands.
func (l *Log) NextMark() history.Mark {
	l.MarkComplete()
	l.closeBatch()
	l.mark = l.mark.Next()
	l.queue = append(l.queue, markBatch(l.mark))
	return l.mark
}

// NoteAtClose has Close end the log with a short line of text, if the log then has
// every command. The next start finds it as a Source's ClosingNote.
func (l *Log) NoteAtClose(text string) {
	l.closingNote = text
}

// noteMark reads the contents of a batch that holds a mark.
func (r *reader) noteMark(line []byte) (err error) {
	r.mark, err = history.Parse(strings.TrimSuffix(string(line[len(markPrefix):]), crlf))
	if err != nil {
		return r.damaged(err.Error())
	}
	return nil
}

// noteImport reads a line such as "#IMPORTED appendonlydir 5c1d09e7", and ignores any other.
func (r *reader) noteImport(line []byte) {
	var name string
	var sum uint32
	if _, err := fmt.Fscanf(bytes.NewReader(line), importedPrefix+"%14s %x", &name, &sum); err == nil {
		r.mark.Ancestors = append(r.mark.Ancestors, history.Fingerprint(name, sum))
	}
}
