package server

// process answers the first request in c's input, if it is complete.
func (s *Server) process(c *client) error {
	if c.quit {
		c.in = nil
		return nil
	}
	args, used, err := c.parser.Parse(c.in)
	c.in = consume(c.in, used)
	if err != nil {
		return err
	}
	if args != nil {
		s.execute(c, args)
	}
	if len(c.out.Bytes) > maxOutput {
		return errOutputLimit
	}
	return nil
}
