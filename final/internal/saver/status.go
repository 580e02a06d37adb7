package saver

// Status is what INFO and LASTSAVE say about saving.
type Status struct {
	Saves   int64 // that succeeded
	SavedAt int64 // when the last of them ended, in Unix seconds
	Changes int64 // since then
	Err     error // how the last save ended

	// These are the seconds of the last background save, and of the one under way. -1 means none.
	Last, Current int64
}

// Status returns the figures as they are now.
func (s *Saver) Status() Status {
	status := Status{Saves: s.count, SavedAt: s.savedAt / second, Changes: s.data.Changes - s.savedChanges, Err: s.lastErr, Last: -1, Current: -1}
	if s.endedAt != 0 {
		status.Last = s.took / second
	}
	if s.Running() {
		status.Current = (s.data.Now() - s.background.startedAt) / second
	}
	return status
}
