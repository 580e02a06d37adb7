package replication

// Backlog is a primary's stream.
type Backlog struct {
	ID     string
	Offset int64 // the number of bytes so far

	size int // of what it will keep
}

// Append adds bytes to the stream.
func (b *Backlog) Append(data []byte) {
	b.Offset += int64(len(data))
}
