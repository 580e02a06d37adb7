package saver

import (
	"errors"
	"fmt"
	"path/filepath"

	"example.com/redigo/internal/atomicfile"
)

// Claim makes sure that a server with save points can save, and that no other will
// overwrite what it saves. Call it before the file is loaded. It is better to fail
// here than to accept writes, and find at the stop that they have nowhere to go.
//
// A replica may start beside the file's owner, since its data is only a copy. It
// has no save points in effect until it is promoted.
func (s *Saver) Claim() (err error) {
	if !s.Automatic() {
		return nil
	}
	s.claim, err = atomicfile.NewClaim(s.path())
	taken := errors.Is(err, atomicfile.ErrTaken)
	switch {
	case taken && s.cfg.ReplicaOf != "":
		s.guest = true
		s.cfg.Log.Warn("another server saves to this file, so this one saves nothing while it is a replica: "+
			"give it a --dir or a --dbfilename of its own", "file", s.path())
	case taken:
		return fmt.Errorf(`another server saves to %q: give this one a --dir or a --dbfilename of its own, `+
			`or start it with --save "" to save nothing`, s.path())
	case err != nil:
		return fmt.Errorf(`cannot save snapshots in %q: %w. Choose another directory with --dir, `+
			`or start with --save "" to save nothing`, s.cfg.Dir, err)
	}
	return nil
}

// NotePromotion has a guest claim the file, which its owner has probably left. Or
// the owner could start again, and leave the new primary with nowhere to save.
func (s *Saver) NotePromotion() {
	if !s.guest {
		return
	}
	if err := s.Claim(); err != nil {
		s.cfg.Log.Warn("this server cannot save for now", "error", err)
	}
	s.guest = s.claim == nil
}

func (s *Saver) path() string {
	return filepath.Join(s.cfg.Dir, s.cfg.DBFilename)
}
