package command

import (
	"bytes"
	"math"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/stream"
)

const errStreamID = Error("ERR Invalid stream ID specified as stream command argument")

// maxIDArg is the longest argument that Redis reads as an ID.
const maxIDArg = 127

// parseID reads an ID such as 5-3. If it is only a time, it gets missingSeq.
func parseID(arg []byte, missingSeq uint64) (stream.ID, error) {
	msText, seqText, hasSeq := bytes.Cut(beforeZero(arg), []byte("-"))
	ms, ok := parseIDPart(msText)
	seq := missingSeq
	if ok && hasSeq {
		seq, ok = parseIDPart(seqText)
	}
	if !ok || len(arg) > maxIDArg {
		return stream.ID{}, errStreamID
	}
	return stream.ID{Ms: ms, Seq: seq}, nil
}

// parseIDPart reads a number after any spaces. It refuses a plainly written negative
// one, as Redis does.
func parseIDPart(text []byte) (uint64, bool) {
	if n, ok := resp.ParseInt(text); ok {
		return uint64(n), n >= 0
	}
	return parseUnsigned(bytes.TrimLeft(text, " \t\n\v\f\r"))
}

// fewIDs is how many IDs a command makes room for at first, on the stack if it can.
const fewIDs = 16

// appendIDs reads IDs until an argument is not one.
func appendIDs(ids []stream.ID, args [][]byte) ([]stream.ID, error) {
	for _, arg := range args {
		id, err := parseID(arg, 0)
		if err != nil {
			return ids, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// parseIDOrEdge is parseID that also takes - for the least ID and + for the greatest.
func parseIDOrEdge(arg []byte, missingSeq uint64) (stream.ID, error) {
	switch {
	case Is(arg, "-"):
		return stream.ID{}, nil
	case Is(arg, "+"):
		return stream.MaxID, nil
	}
	return parseID(arg, missingSeq)
}

// parseLowID reads the start of an interval. A "(" leaves the ID itself out.
func parseLowID(arg []byte) (stream.ID, error) {
	return parseIDBound(arg, 0, stream.ID.Next, "ERR invalid start ID for the interval")
}

// parseIDInterval reads both ends of an interval, and returns them as inclusive.
func parseIDInterval(lowArg, highArg []byte) (low, high stream.ID, err error) {
	low, err = parseLowID(lowArg)
	if err != nil {
		return low, high, err
	}
	high, err = parseIDBound(highArg, math.MaxUint64, stream.ID.Previous, "ERR invalid end ID for the interval")
	return low, high, err
}

func parseIDBound(arg []byte, missingSeq uint64, inward func(stream.ID) (stream.ID, bool), atEdge Error) (stream.ID, error) {
	text, exclusive := bytes.CutPrefix(arg, []byte("("))
	if !exclusive {
		return parseIDOrEdge(arg, missingSeq)
	}
	id, err := parseID(text, missingSeq)
	if err != nil {
		return id, err
	}
	id, ok := inward(id)
	if !ok {
		return id, atEdge
	}
	return id, nil
}

// newID is XADD's ID, of which the stream may have to choose a part or all.
type newID struct {
	stream.ID
	chooseMs, chooseSeq bool
}

// parseNewID reads an ID such as 5-3, 5-* or *.
func parseNewID(arg []byte) (newID, error) {
	if Is(arg, "*") {
		return newID{chooseMs: true, chooseSeq: true}, nil
	}
	text, chooseSeq := bytes.CutSuffix(arg, []byte("-*"))
	if chooseSeq && bytes.Contains(text, []byte("-")) {
		return newID{}, errStreamID
	}
	id, err := parseID(text, 0)
	return newID{ID: id, chooseSeq: chooseSeq}, err
}

// after returns the ID for an entry that follows last. A chosen ID rises even if
// the clock has gone back.
func (n newID) after(last stream.ID, now int64) (stream.ID, error) {
	next, ok := last.Next()
	if !ok {
		return next, Error("ERR The stream has exhausted the last possible ID, unable to add more items")
	}
	id := n.ID
	if n.chooseMs {
		id.Ms = max(uint64(now), next.Ms)
	}
	if n.chooseSeq && id.Ms == next.Ms {
		id.Seq = next.Seq
	}
	if id.Less(next) {
		return id, Error("ERR The ID specified in XADD is equal or smaller than the target stream top item")
	}
	return id, nil
}

func (c *call) replyID(id stream.ID) {
	var text [stream.MaxIDLength]byte
	c.out.Bulk(id.Append(text[:0]))
}

func (c *call) replyIDs(ids []stream.ID) {
	c.out.Allow(c.out.Len() + len(ids)*elementFraming)
	c.out.Array(len(ids))
	for _, id := range ids {
		c.replyID(id)
	}
}
