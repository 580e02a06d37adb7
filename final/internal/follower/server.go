package follower

import (
	"net/netip"

	"example.com/redigo/internal/store"
)

// Server is what a Follower needs of the server that it runs in.
type Server interface {
	// Wake asks for a call of Advance. Any goroutine may call it.
	Wake()
	// DiskError returns the failure for which a primary would refuse writes, or nil.
	DiskError() error
	// Obstacle returns why the data must not change for now, or nil.
	Obstacle() error
	// LogProgress returns the numbers of the log's latest batch, and of the last that
	// it has stored. Without a log, both are 0.
	LogProgress() (latest, stored int64)

	// NewLog returns a file in which a snapshot becomes the base of a new log, or nil if
	// the server keeps none. Any goroutine may call it.
	NewLog() Spool
	// DataIsInUse reports whether a save or a rewrite would keep the data in memory.
	DataIsInUse() bool
	// DropData empties the server, and makes the spool its log if it has one. After an
	// error, nothing has changed. Otherwise nothing may use or save the data until Adopt,
	// which takes another full sync if the spool cannot be read back.
	DropData(Spool) error
	// Adopt makes fresh the server's data.
	Adopt(fresh *store.Store)

	// OpenSession returns the session in which the stream runs, with db selected.
	OpenSession(peer, local netip.AddrPort, db int) Session
}

// Session runs a primary's commands, like those of a client to which no limit applies.
type Session interface {
	// Prepare announces the next requests, of which there are up to store.PrefetchBatch.
	Prepare(requests [][][]byte)
	// Apply runs or queues a request, and returns why it cannot.
	Apply(args [][]byte) error
	InTransaction() bool
	DB() int
	// Killed reports whether an operator has ended the session.
	Killed() bool
	Close()
}
