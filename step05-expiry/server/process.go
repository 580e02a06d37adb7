package server

import (
	"example.com/redigo/step05-expiry/internal/command"
)

// process answers every complete request in c's input, and keeps what is left
// for the next read.
func (s *Server) process(c *client) error {
	for !c.quit {
		args, used, err := c.parser.Parse(c.in)
		c.in = consume(c.in, used)
		switch {
		case err != nil: // there is no telling where the next request starts
			c.out.Error(err.Error())
			c.quit = true
		case args == nil:
			return nil
		default:
			s.execute(c, args)
		}
		// One reply does not count, so that a value of any size can be read.
		if len(c.out.Bytes)-c.largest > maxOutput {
			return errOutputLimit
		}
	}
	c.in = nil
	return nil
}

// execute runs one command and queues its reply.
func (s *Server) execute(c *client, args []string) {
	before := len(c.out.Bytes)
	c.quit = command.Run(s.db, &c.out, args)
	reply := c.out.Bytes[before:]
	if before == 0 || len(reply) > c.largest {
		c.largest = len(reply)
	}
	if s.trace != nil {
		s.trace.Printf("fd %d: command %.32q -> %.48q", c.fd, args[:min(len(args), 8)], reply)
	}
}
