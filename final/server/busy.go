package server

import (
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/resp"
)

// serveWhileBusy answers the other clients from inside a script that has run for
// too long. The turn that started the script is still under way. Its events, its
// read buffer and its batch are in use, so this leaves the poller alone, and
// simply tries every socket with buffers of its own.
func (s *Server) serveWhileBusy(running *engine.Session) {
	s.takeStopRequests() // the loop would never get to see them
	readBuf, batch := s.readBuf, s.batch
	s.readBuf, s.batch = make([]byte, readSize), resp.Batch{}
	defer func() { s.readBuf, s.batch = readBuf, batch }()

	if err := s.acceptClients(); err != nil {
		s.cfg.Log.Warn("accept failed", "error", err)
	}
	for fd, c := range s.clients {
		if c.session == running {
			continue
		}
		s.receive(c, true)
		if s.clients[fd] == c {
			s.send(c)
		}
	}
	s.node.StopInsideScript()
}
