package server

import (
	"myredis/internal/command"
	"myredis/internal/store"
)

// Listen opens the port. Clients can connect from now on, and wait in the
// kernel's queue until Serve accepts them.
func Listen(cfg Config) (*Server, error) {
	if err := cfg.validate(); err != nil {
		return nil, err
	}
	s := &Server{
		clients: map[int]*client{},
		trace:   cfg.Trace,
		db:      store.New(cfg.Clock),
		expiry:  newExpiryTimer(cfg),
	}
	s.db.Limit = store.Limit{MaxKeys: cfg.MaxKeys, Policy: cfg.Policy}
	s.engine = command.NewEngine(s.db)
	s.engine.Saver.Dir = cfg.Dir
	if err := s.open(cfg.address()); err != nil {
		return nil, err
	}
	if cfg.AppendOnly == "yes" {
		if err := s.engine.OpenLog(cfg.Dir, cfg.AppendFsync); err != nil {
			s.close()
			return nil, err
		}
	}
	return s, nil
}
