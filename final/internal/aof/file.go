package aof

import (
	"io"
	"time"
)

// File is what the log needs of an *os.File. Tests put a failing disk behind it.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// file is a log file, and how much of it is good.
type file struct {
	File
	size          int64
	modified      time.Time // when it was opened
	needsTruncate bool      // a failed write may have left bytes beyond size
}

// sampleSize is how many bytes from an end of a file stand for all of it.
const sampleSize = 4096

// start returns the file's first bytes.
func (f *file) start() ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(f, 0, min(f.size, sampleSize)))
}

// append writes the pieces one after another, and syncs if asked. If it fails,
// none of them counts, and the same call can be tried again.
func (f *file) append(sync bool, pieces ...[]byte) error {
	if f.needsTruncate {
		if err := f.Truncate(f.size); err != nil {
			return err
		}
	}
	end, err := f.writeAtEnd(pieces)
	if err == nil && sync {
		err = f.Sync()
	}
	if err != nil {
		f.needsTruncate = f.Truncate(f.size) != nil
		return err
	}
	f.size = end
	f.needsTruncate = false
	return nil
}

// writeAtEnd writes the pieces after the good bytes, and returns where they end.
func (f *file) writeAtEnd(pieces [][]byte) (int64, error) {
	end := f.size
	for _, piece := range pieces {
		if _, err := f.WriteAt(piece, end); err != nil {
			return 0, err
		}
		end += int64(len(piece))
	}
	return end, nil
}
