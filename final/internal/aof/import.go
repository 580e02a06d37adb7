package aof

import (
	"fmt"
	"os"
)

// Importing.
//
// Redis has two kinds of log that we read but never write to: a directory of
// parts, and one file that starts with an RDB. A server that keeps no log reads
// our own in the same way.

// Replay replays the log, and leaves its files as they are.
func (s *Source) Replay(opts Options) error {
	for i, name := range s.parts {
		if err := s.replayPart(name, i == len(s.parts)-1, opts); err != nil {
			return fmt.Errorf("%q: %w", s.dir.path(name), err)
		}
	}
	return nil
}

// replayPart replays a file that holds an RDB, commands, or the one and then the other.
func (s *Source) replayPart(name string, isLast bool, opts Options) error {
	f, err := s.dir.open(name, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	if _, err := opts.Replay([][][]byte{{[]byte("select"), []byte("0")}}); err != nil {
		return err
	}
	found, err := replay(f, name, opts)
	if err != nil || found.good == f.size {
		return err
	}
	if !isLast {
		return fmt.Errorf("it is cut short after offset %d, and only the last part of a log may be. Nothing was changed", found.good)
	}
	opts.Logger.Warn("the log has a torn tail, as a crash leaves it: leaving out the incomplete end",
		"file", s.dir.path(name), "offset", found.good, "bytes", f.size-found.good)
	opts.DiscardTransaction()
	return nil
}
