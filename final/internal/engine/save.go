package engine

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"strings"

	"example.com/redigo/internal/command"
)

var saveSpecs = []spec{
	{"save", 1, command.Admin | command.NoScript | command.NoMulti, command.NoKeys, save, "", "Write a snapshot, while every client waits."},
	{"bgsave", -1, command.Admin | command.NoScript, command.NoKeys, bgSave, "[SCHEDULE]", "Write a snapshot in the background."},
	{"lastsave", 1, command.Fast | command.Dangerous, command.NoKeys, lastSave, "", "Return the Unix time of the last successful save."},
}

const (
	errNoSnapshotFile = command.Error("ERR there is no snapshot file to save to: start the server with dbfilename set, such as to dump.rdb")
	errSaveRunning    = command.Error("ERR Background save already in progress")
	errSnapshotTaken  = command.Error("ERR Another child process is active (AOF?): can't BGSAVE right now. " +
		"Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.")
	errSaveFailing = command.Error("MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. " +
		"Commands that may modify the data set are disabled, because this instance is configured to report errors during writes " +
		"if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error.")
)

// checkCanSave returns why neither SAVE nor BGSAVE can run, or nil.
func (e *Engine) checkCanSave() error {
	switch {
	case e.cfg.DBFilename == "":
		return errNoSnapshotFile
	case e.saver.Running():
		return errSaveRunning
	}
	return nil
}

func save(c *call) error {
	e := c.engine
	if err := e.checkCanSave(); err != nil {
		return err
	}
	if err := e.saver.SaveNow(); err != nil {
		return command.Error("ERR cannot save the snapshot: " + diskCause(err))
	}
	c.out.OK()
	return nil
}

// diskCause returns what went wrong with a file, without its path if that is possible.
func diskCause(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err.Error()
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err.Error()
	}
	return err.Error()
}

func bgSave(c *call) error {
	e := c.engine
	schedule := len(c.args) == 1 && command.Is(c.args[0], "schedule")
	if len(c.args) > 0 && !schedule {
		return command.ErrSyntax
	}
	if err := e.checkCanSave(); err != nil {
		return err
	}
	switch {
	case e.log != nil && e.log.file.Rewriting() && !schedule && !c.nested:
		return errSnapshotTaken
	case c.nested || e.snapshots.Busy(): // a snapshot must not hold half a transaction
		e.saver.Schedule()
		c.out.Simple("Background saving scheduled")
	default:
		e.saver.Start()
		c.out.Simple("Background saving started")
	}
	return nil
}

func lastSave(c *call) error {
	c.out.Int(c.engine.saver.Status().SavedAt)
	return nil
}

func infoSaves(e *Engine, r *report) {
	status := e.saver.Status()
	r.number("rdb_changes_since_last_save", status.Changes)
	r.flag("rdb_bgsave_in_progress", e.saver.Running())
	r.number("rdb_last_save_time", status.SavedAt)
	r.status("rdb_last_bgsave_status", status.Err)
	r.number("rdb_last_bgsave_time_sec", status.Last)
	r.number("rdb_current_bgsave_time_sec", status.Current)
	r.number("rdb_saves", status.Saves)
	r.text("snapshot_holder", cmp.Or(e.snapshots.Holder(), "none"))
	r.text("snapshot_waiting", cmp.Or(strings.Join(e.snapshots.Waiting(), ","), "none"))
	r.number("snapshot_held_bytes", int64(e.snapshots.Held()))
}
