package server

// load connects the engine to the server, and rebuilds the data.
func (s *Server) load(cfg Config) error {
	s.engine.Saver.Dir = cfg.Dir
	if cfg.AppendOnly == "yes" { // a log has every write, so it is never older than a snapshot
		return s.engine.OpenLog(cfg.Dir, cfg.AppendFsync)
	}
	return s.engine.LoadSnapshot()
}
