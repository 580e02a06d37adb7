// Package zset is the sorted set: distinct members, in the order of their scores.
package zset

// Set is a sorted set.
type Set struct {
	scores map[string]float64
}

// New returns an empty sorted set.
func New() *Set {
	return &Set{scores: map[string]float64{}}
}

// Len returns the number of members.
func (s *Set) Len() int {
	return len(s.scores)
}

// Score returns the score of member, or 0 and false if it is missing.
func (s *Set) Score(member string) (float64, bool) {
	score, found := s.scores[member]
	return score, found
}

// Put adds member, or changes its score.
func (s *Set) Put(member string, score float64) {
	s.scores[member] = score
}

// Remove removes member, and reports whether it was there.
func (s *Set) Remove(member string) bool {
	_, found := s.scores[member]
	delete(s.scores, member)
	return found
}
