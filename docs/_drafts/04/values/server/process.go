package server

import "myredis/internal/command"

// execute runs one command and queues its reply.
func (s *Server) execute(c *client, args []string) {
	before := len(c.out.Bytes)
	c.quit = command.Run(s.db, &c.out, args)
	reply := c.out.Bytes[before:]
	if s.trace != nil {
		s.trace.Printf("fd %d: command %.32q -> %.48q", c.fd, args[:min(len(args), 8)], reply)
	}
}
