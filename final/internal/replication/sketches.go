package replication

import "slices"

// Sketches, and replicas that lack them.
//
// Redis cannot take our Bloom filters and count-min sketches. It exits at one in a
// snapshot. In the stream it skips their commands, and confirms them all the same.
// So no byte of a sketch may reach a replica that has not announced sketchCapability:
//
//   - While such a replica is connected, clients may make no sketch.
//   - While the data holds a sketch, such a replica is refused.
//   - It never resumes from a point before the latest write to a sketch.
//   - A relay cannot refuse what its primary sends, so it drops the replica first.

// sketchCapability is the word after REPLCONF capa with which a replica says that it has sketches.
const sketchCapability = "redigo-sketches"

// LacksSketches reports whether r is a server that must get no sketch. A tool that
// only copies bytes, such as redis-cli, may have them: it sends SYNC and names no port.
func (r *Replica) LacksSketches() bool {
	isServer := r.From != Position{} || r.Port != 0
	return isServer && !r.SnapshotOnly && !r.TakesSketches
}

// TakesSketches reports whether every replica may be sent a sketch.
func (s *Source) TakesSketches() bool {
	return !slices.ContainsFunc(s.Replicas, func(r *Replica) bool { return r.State != dropped && r.LacksSketches() })
}

// noteSketches is called when the stream has grown, before the replicas get the new bytes.
func (s *Source) noteSketches() {
	if s.sketchWrites == s.data.SketchWrites {
		return
	}
	s.sketchWrites, s.sketchesEnd = s.data.SketchWrites, s.Offset
	for _, r := range s.Replicas {
		if r.LacksSketches() {
			r.drop("the stream holds a Bloom filter or count-min sketch, which it cannot take")
		}
	}
}

// missedSketches reports whether resuming would send r a sketch that it cannot take.
func (s *Source) missedSketches(r *Replica) bool {
	return r.LacksSketches() && r.From.Offset < s.sketchesEnd
}
