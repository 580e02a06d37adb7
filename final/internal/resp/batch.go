package resp

// Batch is a run of parsed requests. Parsing several before running any lets the
// store fetch all their keys from memory at once. A Batch can be used again.
type Batch struct {
	Requests [][][]byte
	Lengths  []int    // of each request, in bytes
	args     [][]byte // of all the requests
}

// Parse fills the batch with up to limit of the complete requests that in starts
// with. An error is in the request after those.
func (b *Batch) Parse(parser *Parser, in []byte, limit int) error {
	var err error
	args, requests, lengths := b.args[:0], b.Requests[:0], b.Lengths[:0]
	for len(in) > 0 && len(requests) < limit {
		first, n := len(args), 0
		args, n, err = parser.Parse(args, in)
		if n == 0 {
			break
		}
		requests, lengths, in = append(requests, args[first:]), append(lengths, n), in[n:]
	}
	b.args, b.Requests, b.Lengths = args, requests, lengths
	return err
}

// maxKeptArgs is the most arguments for which a batch keeps the room.
const maxKeptArgs = 64 << 10

// Bloated reports whether a request with very many arguments has made the batch large.
func (b *Batch) Bloated() bool {
	return cap(b.args) > maxKeptArgs
}

// Release lets go of an input of n bytes. It keeps the room for arguments if another
// such input could use it, because a bulk load would leave that as garbage each time.
func (b *Batch) Release(n int) {
	const leastArgSize = len("$0\r\n\r\n")
	args := b.args[:cap(b.args)]
	if b.Bloated() || len(args) > 2*n/leastArgSize {
		args = nil
	}
	clear(args)
	*b = Batch{args: args}
}

// AppendRequest appends a request as a client would send it.
func AppendRequest(dst []byte, name string, args [][]byte) []byte {
	dst = AppendBulk(AppendHeader(dst, '*', int64(1+len(args))), []byte(name))
	for _, arg := range args {
		dst = AppendBulk(dst, arg)
	}
	return dst
}

// The most that a client may send in one request before it has logged in.
const (
	maxUnauthenticatedArgs = 10
	maxUnauthenticatedBulk = 16 << 10
)

// CheckSmall returns an error if the request that in starts with claims to be
// larger than a client that has not logged in may send. Other faults are Parse's.
func CheckSmall(in []byte) error {
	if len(in) == 0 || in[0] != '*' {
		return nil
	}
	count, pos, _ := parseCount(in)
	if count > maxUnauthenticatedArgs {
		return ProtocolError("unauthenticated multibulk length")
	}
	for ; count > 0 && pos < len(in); count-- {
		length, n, _ := parseLength(in[pos:])
		if length > maxUnauthenticatedBulk {
			return ProtocolError("unauthenticated bulk length")
		}
		if n == 0 {
			break
		}
		pos += n + length + 2
	}
	return nil
}
