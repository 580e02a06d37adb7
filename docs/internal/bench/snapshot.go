package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	snapshotFile  = "dump.rdb"
	snapshotFlags = "--dir . --dbfilename " + snapshotFile
)

var snapshotNeeds = []string{"DBSIZE", "BGSAVE", "INFO persistence"}

// saveTime is a row that measures a background save on a server with nothing else to do.
type saveTime struct{}

func (saveTime) heading(Options) Result {
	return Result{Name: "time, a background save", Unit: Elapsed}
}

func (saveTime) needs() []string { return snapshotNeeds }

func (saveTime) measure(p *panel, r *Result) error {
	if err := p.rounds(r, p.Rounds, p.save); err != nil {
		return err
	}
	return p.each(0, p.checkSnapshot)
}

// loadTime is a row that measures a start from a snapshot that the same program wrote.
type loadTime struct{}

func (loadTime) heading(Options) Result {
	return Result{Name: "time, loading the snapshot", Unit: Elapsed}
}

func (loadTime) needs() []string { return snapshotNeeds }

func (loadTime) measure(p *panel, r *Result) error {
	err := p.each(0, func(s *Server) error {
		_, err := p.save(s)
		return err
	})
	if err != nil {
		return err
	}
	return p.rounds(r, p.Rounds, p.loadSnapshot)
}

// saveMemory is a row that measures the most memory that a server and its children
// hold during a background save, while random keys are overwritten at full speed.
type saveMemory struct{}

func (saveMemory) heading(Options) Result {
	name := "memory, during a save under writes"
	if !canSeePrivateMemory() {
		name += " (without child processes)"
	}
	return Result{Name: name, Unit: Bytes}
}

func (saveMemory) needs() []string { return append([]string{setKey}, snapshotNeeds...) }

func (saveMemory) measure(p *panel, r *Result) error {
	unpin, err := p.Cores.PinSelf() // so that sampling takes no time from the server
	if err != nil {
		return err
	}
	defer unpin()
	if err := p.rounds(r, 1, p.peakOfSave); err != nil {
		return err
	}
	return p.each(0, p.checkSnapshot)
}

func (p *panel) peakOfSave(s *Server) (Sample, error) {
	stop, err := p.keepWriting(s)
	if err != nil {
		return Sample{}, err
	}
	done := make(chan error, 1)
	go func() {
		_, err := p.save(s)
		done <- err
	}()
	peak, err := p.peak(s.treeMemory, done)
	return peak, errors.Join(err, stop())
}

// keepWriting returns once SETs of random keys are arriving at s. They go on until
// stop is called, which fails if they had ended by themselves.
func (p *panel) keepWriting(s *Server) (stop func() error, err error) {
	const changes = "rdb_changes_since_last_save"
	before, err := s.info("persistence", changes)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(p.ctx)
	ended := make(chan error, 1)
	go func() {
		// The count is never reached: loadTimeout is what bounds this load.
		load := Load{Command: setKey, Range: p.Keys, Clients: clients, Pipeline: 16, Requests: math.MaxInt32 / 2}
		_, err := load.drive(ctx, p.Cores, s)
		ended <- err
	}()
	stop = func() error {
		cancel()
		if err := <-ended; !errors.Is(err, context.Canceled) {
			return errors.Join(errors.New("the writes ended too soon"), err)
		}
		return nil
	}
	err = p.until("the first write", func() (bool, error) {
		now, err := s.info("persistence", changes)
		return now != before || len(ended) > 0, err
	})
	if err != nil {
		return nil, errors.Join(err, stop())
	}
	return stop, nil
}

// save times BGSAVE, until the new file has its name. INFO would be unfair to
// Redis, which looks only ten times a second whether its child has finished.
func (p *panel) save(s *Server) (Sample, error) {
	path := filepath.Join(s.Dir, snapshotFile)
	if err := os.RemoveAll(path); err != nil {
		return Sample{}, err
	}
	start := time.Now()
	if _, err := s.Do("BGSAVE"); err != nil {
		return Sample{}, err
	}
	err := p.until("the snapshot", func() (bool, error) {
		over, err := s.saveIsOver()
		return over || exists(path), err
	})
	elapsed := time.Since(start)
	if err != nil {
		return Sample{}, err
	}
	if !exists(path) {
		return Sample{}, fmt.Errorf("BGSAVE left no %s", snapshotFile)
	}
	return Sample{Value: elapsed.Seconds()}, p.until("the end of the save", s.saveIsOver)
}

func (s *Server) saveIsOver() (bool, error) {
	saving, err := s.info("persistence", "rdb_bgsave_in_progress")
	return saving == "0", err
}

// loadSnapshot times a second server on s's snapshot, from its launch to its first
// reply. It fails unless every key is there.
func (p *panel) loadSnapshot(s *Server) (Sample, error) {
	flags := append(strings.Fields(snapshotFlags), "--dir", s.Dir)
	launched := time.Now()
	second, err := Start(p.ctx, p.Cores, p.contender(s).Program, flags...)
	if err != nil {
		return Sample{}, err
	}
	defer second.Stop()
	return Sample{Value: time.Since(launched).Seconds()}, second.expect("DBSIZE", p.Keys, p.Keys)
}

func (p *panel) checkSnapshot(s *Server) error {
	_, err := p.loadSnapshot(s)
	return err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
