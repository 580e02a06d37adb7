package follower

import (
	"cmp"
	"io"
	"math"
	"os"

	"example.com/redigo/internal/replication"
)

// Spool is the file in which a snapshot waits to be loaded.
type Spool interface {
	io.Writer
	// Finish follows the last Write.
	Finish() error
	// Base reads back what was written.
	Base() *io.SectionReader
	// Discard removes the file, unless it has become the log.
	Discard()
}

// newTempSpool returns a spool in dir or, if that is "" or takes no file, in the system's
// temporary directory. The file has no name, so a crash leaves nothing behind.
func newTempSpool(dir string) (tempSpool, error) {
	file, err := replication.CreateUnnamed(cmp.Or(dir, os.TempDir()))
	if err != nil && dir != "" {
		return newTempSpool("")
	}
	return tempSpool{file}, err
}

// newSpool returns a new log if the server keeps one, and otherwise a temporary file.
func (o linkOptions) newSpool() (Spool, error) {
	if log := o.newLog(); log != nil {
		return log, nil
	}
	return newTempSpool(o.tempDir)
}

type tempSpool struct{ *os.File }

// Finish does not sync: nothing reads the file after a crash.
func (tempSpool) Finish() error { return nil }

func (t tempSpool) Base() *io.SectionReader { return io.NewSectionReader(t, 0, math.MaxInt64) }
func (t tempSpool) Discard()                { t.Close() }
