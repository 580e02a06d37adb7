package resp

// Map starts a map. The caller then appends a key and a value for each of its n
// pairs. RESP2 has no maps, so there the pairs form one flat array.
func (o *Output) Map(n int) {
	if o.RESP3 {
		o.header('%', int64(n))
	} else {
		o.Array(2 * n)
	}
}

// Set appends bulk strings that are distinct, and whose order means nothing.
func (o *Output) Set(members []string) {
	if o.RESP3 {
		o.header('~', int64(len(members)))
	} else {
		o.Array(len(members))
	}
	for _, member := range members {
		o.Bulk(member)
	}
}

// Text appends text that is meant for people. RESP3 sends it as a verbatim
// string, which a client prints as it is, without quotes.
func (o *Output) Text(s string) {
	if o.RESP3 {
		s = "txt:" + s
		o.header('=', int64(len(s)))
		o.line(s)
	} else {
		o.Bulk(s)
	}
}

// NullArray appends the reply for an array that does not exist. RESP2 has one
// null for strings and another for arrays. RESP3 has only one.
func (o *Output) NullArray() {
	if o.RESP3 {
		o.Null()
	} else {
		o.Array(-1)
	}
}

// Push starts a message that the server sends without being asked. The caller
// then appends its n elements. In RESP2 it looks like any other array.
func (o *Output) Push(n int) {
	start := len(o.Bytes)
	o.Array(n)
	if o.RESP3 {
		o.Bytes[start] = '>' // in place of the array's *
	}
}
