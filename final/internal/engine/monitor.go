package engine

import (
	"fmt"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/registry"
)

// StartMonitoring sends a session a line for every command from now on.
func (p *Pushes) StartMonitoring(s *Session) {
	s.Monitoring = true
	p.monitors = append(p.monitors, s)
}

func (p *Pushes) stopMonitoring(s *Session) {
	s.Monitoring = false
	p.monitors = registry.Without(p.monitors, s)
}

// feedMonitors shows a command that has run. As in Redis, those for operators stay hidden.
func (p *Pushes) feedMonitors(s *Session, cmd *command.Command, args [][]byte) {
	e := p.engine
	if cmd.Flags&command.Admin != 0 {
		return
	}
	now := e.Store.Now()
	sender := s.Peer.String()
	if e.Script.session != nil {
		sender = "lua"
	}
	line := fmt.Appendf(nil, "%d.%06d [%d %s]", now/second, now%second*1000, s.DB.Index(), sender)
	for _, arg := range introspect.Redact(&e.Commands.Table, args) {
		line = appendQuoted(append(line, ' '), arg)
	}
	text := string(line)
	for _, m := range p.monitors {
		if !m.Closing() {
			p.To(m).Simple(text)
		}
	}
}

// appendQuoted appends arg as redis-cli would show it: printable, on one line.
func appendQuoted(dst, arg []byte) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for _, b := range arg {
		if i := strings.IndexByte("\\\"\n\r\t\a\b", b); i >= 0 {
			dst = append(dst, '\\', `\"nrtab`[i])
		} else if b < ' ' || b > '~' {
			dst = append(dst, '\\', 'x', hex[b>>4], hex[b&15])
		} else {
			dst = append(dst, b)
		}
	}
	return append(dst, '"')
}
