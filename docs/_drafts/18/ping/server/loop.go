package server

import (
	"context"
	"errors"
)

// Serve runs the event loop until ctx is done. Then it sends the replies that
// it still owes, and closes every connection. Call it once.
func (s *Server) Serve(ctx context.Context) (err error) {
	defer s.close()
	defer s.engine.Saver.Close()
	defer func() { err = errors.Join(err, s.engine.CloseLog()) }()
	stop := s.wakeWhenDone(ctx)
	defer stop()
	for ctx.Err() == nil {
		if err := s.turn(s.timeout()); err != nil {
			return err
		}
		s.engine.Saver.Continue()
		s.engine.TimeOutWaiters()
		s.expireIfDue() // before serveWoken, because it may give the replicas a DEL
		s.engine.Primary.Ping(s.db.Now())
		s.serveWoken()
		// A server that cannot log must not go on saying OK.
		if err := s.engine.FlushLog(); err != nil {
			return err
		}
	}
	return s.shutdown()
}
