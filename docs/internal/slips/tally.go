package slips

import "fmt"

func (r Result) String() string {
	switch {
	case r.CaughtBy != "":
		return fmt.Sprintf("caught  %v  (%s)", r.Slip, r.CaughtBy)
	case r.Printing:
		return fmt.Sprintf("MISSED  %v  (it only prints)", r.Slip)
	}
	return fmt.Sprintf("MISSED  %v", r.Slip)
}

// Tally counts results.
type Tally struct {
	all, serving rate
}

// Add counts one result.
func (t *Tally) Add(r Result) {
	t.all.add(r)
	if !r.Printing {
		t.serving.add(r)
	}
}

func (t Tally) String() string {
	return fmt.Sprintf("Caught %v.\nWithout the code that only prints: %v.", t.all, t.serving)
}

type rate struct{ caught, tried int }

func (r *rate) add(result Result) {
	r.tried++
	if result.CaughtBy != "" {
		r.caught++
	}
}

func (r rate) String() string {
	return fmt.Sprintf("%d of %d (%d%%)", r.caught, r.tried, 100*r.caught/max(r.tried, 1))
}
