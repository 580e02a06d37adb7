package server

import (
	"cmp"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/resp"
)

// process answers every request that fresh completes, and keeps what is left
// for the next read. Mostly nothing is, and no input is ever copied.
func (s *Server) process(c *client, fresh []byte) {
	in := fresh
	if len(c.in.bytes) > 0 {
		c.in.add(fresh)
		in = c.in.bytes
	}
	used := s.answer(c, in)
	rest := in[used:]
	if c.session.Closing() {
		rest = nil
		c.large.Release()
	} else if c.session.Runnable() {
		rest = c.large.Lift(&c.parser, rest)
	}
	c.in.keep(rest)
	c.interrupted = len(rest) > 0 && !c.session.Runnable()
	s.noteInput(c)
	if len(in) > 2*readSize || s.batch.Bloated() {
		s.batch.Release(len(in)) // or it would keep a huge request alive
	}
}

// answer runs the complete requests that in starts with, and returns their length.
func (s *Server) answer(c *client, in []byte) (used int) {
	defer s.engine.Timer.EndRun()
	for more := true; more && c.session.Runnable(); {
		var err error
		more, err = s.parse(c, in[used:])
		s.engine.Prepare(c.session, s.batch.Requests)
		for i, args := range s.batch.Requests {
			if !c.session.Runnable() || (s.engine.MayPostpone() && s.engine.Postpone(c.session, args)) {
				c.parser = resp.Parser{} // it has looked further ahead than we came
				return used
			}
			used += s.batch.Lengths[i]
			if len(args) == 0 {
				continue
			}
			large := c.large.Size() > 0
			if large { // the store may keep the blobs of the arguments that were lifted out
				s.engine.Store.Offer(c.large.Restore(args))
			}
			if s.trace != nil {
				s.trace.Printf("fd %d: command %.32q", c.fd, introspect.Redact(&s.engine.Commands.Table, args)[:min(len(args), 8)])
			}
			s.engine.Run(c.session, args)
			if large {
				s.releaseLarge(c, args)
			}
		}
		if err != nil && c.session.Runnable() {
			s.engine.Dismiss(c.session, err) // there is no telling where the next request starts
		}
	}
	return used
}

// parse fills the batch. A client that has yet to log in gets one small request
// at a time, since that may be its AUTH.
func (s *Server) parse(c *client, in []byte) (full bool, err error) {
	limit := engine.MaxBatch
	if s.engine.NeedsAuth(c.session) {
		limit = 1
		err = resp.CheckSmall(in)
		if err != nil {
			in = nil
		}
	}
	err = cmp.Or(s.batch.Parse(&c.parser, in, limit), err)
	return len(s.batch.Requests) == limit, err
}

// releaseLarge lets go of the large arguments of a request that has run.
func (s *Server) releaseLarge(c *client, args [][]byte) {
	s.engine.Store.Offer(nil)
	c.large.Release()
	c.bulky = true
	clear(args) // or the batch would keep their memory alive
}
