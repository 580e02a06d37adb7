package command

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"myredis/internal/rdb"
	"myredis/internal/snapshot"
)

// save handles SAVE.
func save(c *call) error {
	if err := c.engine.Saver.Save(); err != nil {
		return replyError("ERR " + err.Error())
	}
	c.out.Simple("OK")
	return nil
}

// bgSave handles BGSAVE.
func bgSave(c *call) error {
	if err := c.engine.Saver.Start(); err != nil {
		return replyError("ERR " + err.Error())
	}
	c.out.Simple("Background saving started")
	return nil
}

// LoadSnapshot stores the keys of the snapshot in the saver's directory, if there is one.
func (e *Engine) LoadSnapshot() error {
	path := filepath.Join(e.Saver.Dir, rdb.FileName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = e.decodeAll(data)
	}
	if err != nil {
		return fmt.Errorf("cannot load %s: %w", path, err)
	}
	return nil
}

// decodeAll stores every key of a snapshot.
func (e *Engine) decodeAll(data []byte) error {
	err := e.replay(func(run func(args []string) error) error {
		return snapshot.Decode(data, e.db, run)
	})
	e.dirty = false // no command has made these changes
	return err
}
