package replication

import (
	"slices"

	"example.com/redigo/internal/command"
)

// Sketches, and replicas that lack them.
//
// Redis cannot take our Bloom filters and count-min sketches. It exits at one in a
// snapshot. In the stream it skips their commands, and confirms them all the same.
// So no byte of a sketch may reach a replica that has not announced SketchCapability:
//
//   - While such a replica is connected, clients may make no sketch.
//   - While the data holds a sketch, such a replica is refused.
//   - It never resumes from a point before the latest write to a sketch.
//   - A relay cannot refuse what its primary sends, so it drops the replica first.

// SketchCapability is the word after REPLCONF capa with which a replica says that it has sketches.
const SketchCapability = "redigo-sketches"

const (
	errReplicaLacksSketches = command.Error("ERR no Bloom filter or count-min sketch can be made while a replica that cannot take them, such as Redis, is connected")
	// With this prefix, Redis logs the reason, keeps its place in the stream, and asks again in a second.
	errDataHoldsSketches = command.Error("NOMASTERLINK Can't SYNC: this Redigo holds Bloom filters or count-min sketches, which only a Redigo replica can take")
)

// lacksSketches reports whether r is a server that must get no sketch. A tool that
// only copies bytes, such as redis-cli, may have them: it sends SYNC and names no port.
func (r *Replica) lacksSketches() bool {
	isServer := r.sentPSYNC() || r.Port != 0
	return isServer && !r.snapshotOnly && !r.takesSketches
}

// RefusesSketches returns why no sketch may be made now, or nil. What a primary says has
// happened, while the store is frozen, cannot be refused.
func (s *Source) RefusesSketches() error {
	objects := func(r *Replica) bool { return r.State != dropped && r.lacksSketches() }
	if !s.data.Frozen() && slices.ContainsFunc(s.Replicas, objects) {
		return errReplicaLacksSketches
	}
	return nil
}

// checkSketches refuses a replica that could not take the data. It keeps asking, and
// that is logged only once.
func (s *Source) checkSketches(r *Replica) error {
	if !r.lacksSketches() {
		return nil
	}
	if s.data.Sketches() == 0 {
		s.warnedOfSketches = false
		return nil
	}
	if !s.warnedOfSketches {
		s.cfg.Log.Warn("refusing a replica that cannot take Bloom filters or count-min sketches, until they are deleted",
			"host", r.Host, "port", r.Port, "sketches", s.data.Sketches())
	}
	s.warnedOfSketches = true
	return errDataHoldsSketches
}

// noteSketches is called when the stream has grown, before the replicas get the new bytes.
func (s *Source) noteSketches() {
	if s.sketchWrites == s.data.SketchWrites {
		return
	}
	s.sketchWrites, s.sketchesEnd = s.data.SketchWrites, s.Offset
	for _, r := range s.Replicas {
		if r.lacksSketches() {
			r.drop("the stream holds a Bloom filter or count-min sketch, which it cannot take")
		}
	}
}

// missedSketches reports whether resuming would send r a sketch that it cannot take.
func (s *Source) missedSketches(r *Replica) bool {
	return r.lacksSketches() && r.from.Offset < s.sketchesEnd
}
