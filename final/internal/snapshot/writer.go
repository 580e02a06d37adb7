package snapshot

import (
	"errors"
	"io"
	"sync"
)

// maxQueuedSlices is how many slices may wait for a Writer's goroutine.
const maxQueuedSlices = 16

// ErrCanceled is the outcome of a Writer that was canceled in time.
var ErrCanceled = errors.New("the snapshot was canceled")

// Writer takes slices to something that may block, such as a file, on a goroutine of
// its own. Its methods are for the loop, and only Wait ever blocks.
type Writer struct {
	slices   chan []byte // closed after the last
	spare    chan []byte // written, and free to be filled again
	canceled chan struct{}
	cancel   sync.Once
	ended    chan struct{}
	outcome  error // set before ended is closed
	running  sync.WaitGroup
}

// StartWriter calls run on a new goroutine. run opens the destination, passes it to
// fill, and finishes it or cleans up. fill returns after Close, Cancel or an error.
// wake is called when there is room again, and once run has returned.
func StartWriter(run func(fill func(io.Writer) error) error, wake func()) *Writer {
	w := &Writer{
		slices:   make(chan []byte, maxQueuedSlices),
		spare:    make(chan []byte, maxQueuedSlices+2), // the loop and the goroutine each hold one more
		canceled: make(chan struct{}),
		ended:    make(chan struct{}),
	}
	w.running.Go(func() {
		w.outcome = run(func(to io.Writer) error { return w.fill(to, wake) })
		close(w.ended)
		wake()
	})
	return w
}

func (w *Writer) fill(to io.Writer, wake func()) error {
	for {
		select {
		case <-w.canceled:
			return ErrCanceled
		case slice, ok := <-w.slices:
			if !ok {
				return nil
			}
			wake()
			if _, err := to.Write(slice); err != nil {
				return err
			}
			w.spare <- slice[:0]
		}
	}
}

// Ready reports whether there is room for a slice.
func (w *Writer) Ready() bool {
	return len(w.slices) < cap(w.slices)
}

// Write queues a copy of slice. The Writer must be Ready.
func (w *Writer) Write(slice []byte) {
	var buffer []byte
	if len(w.spare) > 0 {
		buffer = <-w.spare
	}
	w.slices <- append(buffer, slice...)
}

// Queued returns how many slices the goroutine has yet to begin.
func (w *Writer) Queued() int {
	return len(w.slices)
}

// Close says that no slice follows.
func (w *Writer) Close() {
	close(w.slices)
}

// Cancel makes fill return ErrCanceled soon. After Close, it may still succeed.
func (w *Writer) Cancel() {
	w.cancel.Do(func() { close(w.canceled) })
}

// Ended reports whether run has returned, so that Wait is quick. Before Close, that is a failure.
func (w *Writer) Ended() bool {
	select {
	case <-w.ended:
		return true
	default:
		return false
	}
}

// Wait returns what run returned, once the goroutine is gone.
func (w *Writer) Wait() error {
	w.running.Wait()
	return w.outcome
}
