package server

// execute runs one command and queues its reply.
func (s *Server) execute(c *client, args []string) {
	before := len(c.out.Bytes)
	c.quit = s.engine.Run(c.session, args)
	reply := c.out.Bytes[before:]
	if before == 0 || len(reply) > c.largest {
		c.largest = len(reply)
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: command %.32q -> %.48q", c.fd, args[:min(len(args), 8)], reply)
	}
}
