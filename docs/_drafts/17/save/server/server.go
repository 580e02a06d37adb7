package server

// load connects the engine to the server, and rebuilds the data.
func (s *Server) load(cfg Config) error {
	s.engine.Saver.Dir = cfg.Dir
	if cfg.AppendOnly == "yes" {
		return s.engine.OpenLog(cfg.Dir, cfg.AppendFsync)
	}
	return nil
}
