package server

import (
	"example.com/redigo/step03-resp/internal/command"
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
			if len(c.out.Bytes) > maxOutput {
				return errOutputLimit
			}
			return nil
		default:
			s.execute(c, args)
		}
	}
	c.in = nil
	return nil
}

// execute runs one command and queues its reply.
func (s *Server) execute(c *client, args []string) {
	before := len(c.out.Bytes)
	c.quit = command.Run(&c.out, args)
	reply := c.out.Bytes[before:]
	if s.trace != nil {
		s.trace.Printf("fd %d: command %.32q -> %.48q", c.fd, args[:min(len(args), 8)], reply)
	}
}
