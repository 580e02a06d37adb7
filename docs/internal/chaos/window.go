package chaos

import "time"

// window is the real time in which short lifetimes are running. For the reference,
// whose clock stands still, none of them has ended yet. That is true of the server
// too only until the first one ends.
type window struct {
	firstEnd, lastEnd time.Time // zero while no short lifetime is running
	late              bool      // a step has run after firstEnd
}

func (w *window) isOpen() bool {
	return !w.firstEnd.IsZero()
}

// add notes a lifetime that began between two instants. A server rounds to milliseconds.
func (w *window) add(from, to time.Time, lifetime time.Duration) {
	const rounding = 2 * time.Millisecond
	if !w.isOpen() {
		w.firstEnd = from.Add(lifetime - rounding)
	}
	w.lastEnd = to.Add(lifetime + rounding)
}

func (w *window) halfOver(lifetime time.Duration) bool {
	return w.isOpen() && time.Until(w.firstEnd) < lifetime/2
}

// overran reports whether the server may have seen a lifetime end before the reference did.
func (w *window) overran() bool {
	return w.late || (w.isOpen() && time.Now().After(w.firstEnd))
}

// letTimePass waits until the short lifetimes are over, and then moves the reference's clock.
func (r *round) letTimePass(serverIsUp bool) {
	if !r.window.isOpen() {
		return
	}
	end := r.window.lastEnd
	r.window = window{late: r.window.overran()}
	r.sleep(time.Until(end))
	r.clock.Add(r.pace.short.Milliseconds() + 1)
	r.record(moment{})
	if serverIsUp {
		r.settleWaiters()
		r.followEviction(nil, false)
	}
}
