package command

import (
	"fmt"
	"net"
	"strconv"
	"strings"
)

// ReplicaOf makes the server a replica of host and port. NO and ONE make it a primary.
func (e *Engine) ReplicaOf(host, port string) error {
	promote := strings.EqualFold(host, "NO") && strings.EqualFold(port, "ONE")
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && !promote {
		return fmt.Errorf("replicaof needs a host and a port, and %.20q is no port", port)
	}
	e.Replica.Stop()
	if !promote {
		e.Replica.Follow(net.JoinHostPort(host, port))
	}
	return nil
}
