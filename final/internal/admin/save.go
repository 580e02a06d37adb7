package admin

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"strings"

	"example.com/redigo/internal/command"
)

var saveSpecs = []spec{
	{"save", 1, forOperators | command.NoMulti | command.NeedsData, command.NoKeys, save, "", "Write a snapshot, while every client waits."},
	{"bgsave", -1, forOperators | command.NeedsData, command.NoKeys, bgSave, "[SCHEDULE]", "Write a snapshot in the background."},
	{"bgrewriteaof", 1, forOperators | command.NeedsData, command.NoKeys, bgRewriteAOF, "", "Compact the log in the background."},
	{"lastsave", 1, command.Fast | command.Dangerous, command.NoKeys, lastSave, "", "Return the Unix time of the last successful save."},
}

const (
	errNoSnapshotFile = command.Error("ERR there is no snapshot file to save to: start the server with dbfilename set, such as to dump.rdb")
	errSaveRunning    = command.Error("ERR Background save already in progress")
	errSnapshotTaken  = command.Error("ERR Another child process is active (AOF?): can't BGSAVE right now. " +
		"Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.")
)

// checkCanSave returns why neither SAVE nor BGSAVE can run, or nil.
func (c call) checkCanSave() error {
	switch {
	case c.Engine.Config.DBFilename == "":
		return errNoSnapshotFile
	case c.node.Saver.Running():
		return errSaveRunning
	}
	return nil
}

func save(c call) error {
	if err := c.checkCanSave(); err != nil {
		return err
	}
	if err := c.node.Saver.SaveNow(); err != nil {
		return command.Error("ERR cannot save the snapshot: " + diskCause(err))
	}
	c.Out.OK()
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

func bgSave(c call) error {
	schedule := len(c.Args) == 1 && command.Is(c.Args[0], "schedule")
	if len(c.Args) > 0 && !schedule {
		return command.ErrSyntax
	}
	if err := c.checkCanSave(); err != nil {
		return err
	}
	switch {
	case c.node.Log != nil && c.node.Log.Rewriting() && !schedule && !c.Nested:
		return errSnapshotTaken
	case c.Nested || c.Engine.Snapshots.Busy(): // a snapshot must not hold half a transaction
		c.node.Saver.Schedule()
		c.Out.Simple("Background saving scheduled")
	default:
		c.node.Saver.Start()
		c.Out.Simple("Background saving started")
	}
	return nil
}

func lastSave(c call) error {
	c.Out.Int(c.node.Saver.Status().SavedAt)
	return nil
}

func infoSaves(c call, r *report) {
	e := c.Engine
	status := c.node.Saver.Status()
	r.number("rdb_changes_since_last_save", status.Changes)
	r.flag("rdb_bgsave_in_progress", c.node.Saver.Running())
	r.number("rdb_last_save_time", status.SavedAt)
	r.status("rdb_last_bgsave_status", status.Err)
	r.number("rdb_last_bgsave_time_sec", status.Last)
	r.number("rdb_current_bgsave_time_sec", status.Current)
	r.number("rdb_saves", status.Saves)
	r.text("snapshot_holder", cmp.Or(e.Snapshots.Holder(), "none"))
	r.text("snapshot_waiting", cmp.Or(strings.Join(e.Snapshots.Waiting(), ","), "none"))
	r.number("snapshot_held_bytes", int64(e.Snapshots.Held()))
}

func bgRewriteAOF(c call) error {
	log := c.node.Log
	switch {
	case log == nil:
		return command.Error("ERR there is no log to rewrite: start the server with --appendonly yes")
	case log.Rewriting():
		return command.Error("ERR Background append only file rewriting already in progress")
	}
	log.Rewrite()
	c.Out.Simple("Background append only file rewriting started")
	return nil
}
