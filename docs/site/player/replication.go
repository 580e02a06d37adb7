package player

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// ReplicationView is chapter 18's picture. The trace is the primary's, so all that it
// shows of the replica is what that has confirmed.
type ReplicationView struct {
	Step    string   `json:"step"` // primary, link or replica
	Offset  int      `json:"offset"`
	Backlog []Piece  `json:"backlog"`
	Link    string   `json:"link"`    // none, up or cut
	Message string   `json:"message"` // what crosses the link in this frame
	Acked   int      `json:"acked"`   // -1 before the first ACK
	Saved   []string `json:"saved"`   // the keys in the replica's snapshot
}

// Piece is one command of the replication stream.
type Piece struct {
	Text string `json:"text"`
	End  int    `json:"end"` // the offset after it
}

// replicationPair follows a primary with one client and one replica.
type replicationPair struct {
	view      ReplicationView
	keys      []string
	replicaFD int
	sent      int    // the offset up to which the replica has been written to
	answer    string // the PSYNC answer that has yet to be written: FULLRESYNC or CONTINUE
}

// replayReplication makes a frame of each line that changes the picture, with the
// lines that lead up to it.
func replayReplication(events []event) ([]Frame, error) {
	p := &replicationPair{view: ReplicationView{Backlog: []Piece{}, Saved: []string{}, Link: "none", Acked: -1}}
	var frames []Frame
	var lines []string
	for _, e := range events {
		lines = append(lines, e.line)
		p.view.Message = ""
		caption, err := p.step(e)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", e.line, err)
		}
		if caption != "" {
			frames = append(frames, Frame{Lines: lines, Lead: len(lines) - 1, Caption: caption, Replication: new(p.view)})
			lines = nil
		}
	}
	if len(frames) == 0 {
		return nil, errors.New("the trace does not show any replication")
	}
	last := &frames[len(frames)-1]
	last.Lines = append(last.Lines, lines...)
	return frames, nil
}

// step returns a caption if the event changes the picture.
func (p *replicationPair) step(e event) (string, error) {
	switch {
	case e.kind == command && e.args[0] == "SET" && len(e.args) == 3:
		return p.set(e.args), nil
	case e.kind == command && e.args[0] == "PSYNC" && len(e.args) == 3:
		return p.psync(e)
	case e.kind == command && e.args[0] == "REPLCONF" && len(e.args) == 3 && e.args[1] == "ACK":
		return p.ack(e.args[2])
	case e.kind == command:
		return "", errors.New("the player cannot follow this command")
	case e.kind == wrote && e.fd == p.replicaFD:
		return p.write(e.n)
	case e.kind == closed && e.fd == p.replicaFD:
		p.replicaFD = 0
		p.view.Step, p.view.Link = "link", "cut"
		return "The link is cut. The replica keeps its data, the stream's ID and its offset.", nil
	}
	return "", nil
}

// add appends a command to the stream, and returns its size in RESP.
func (p *replicationPair) add(args ...string) int {
	size := len(fmt.Sprintf("*%d\r\n", len(args)))
	for _, arg := range args {
		size += len(fmt.Sprintf("$%d\r\n%s\r\n", len(arg), arg))
	}
	p.view.Offset += size
	p.view.Backlog = append(slices.Clip(p.view.Backlog), Piece{strings.Join(args, " "), p.view.Offset})
	return size
}

func (p *replicationPair) set(args []string) string {
	p.view.Step = "primary"
	p.keys = append(p.keys, args[1])
	text := strings.Join(args, " ")
	if p.view.Link == "none" {
		return "A client sends " + text + ". No replica has ever connected, so there is no stream yet."
	}
	size := count(p.add(args...), "byte")
	if p.view.Link == "cut" {
		return fmt.Sprintf("A client sends %s, and gets its OK. Those %s go only into the backlog. If the primary died now, the write would be lost.", text, size)
	}
	return fmt.Sprintf("A client sends %s. The primary adds those %s to its stream, and replies without waiting for the replica.", text, size)
}

func (p *replicationPair) psync(e event) (string, error) {
	p.replicaFD = e.fd
	p.view.Step, p.view.Link = "link", "up"
	if strings.HasPrefix(e.text, "+FULLRESYNC") {
		p.answer, p.sent = "FULLRESYNC", p.view.Offset
		p.view.Message = "↑ PSYNC ? -1"
		return "A new replica asks for the stream. It has no ID and no offset, so it needs a full sync.", nil
	}
	next, err := strconv.Atoi(e.args[2])
	if err != nil || !strings.HasPrefix(e.text, "+CONTINUE") || next != p.view.Acked+1 {
		return "", errors.New("the replica does not resume where it had stopped")
	}
	p.answer, p.sent = "CONTINUE", next-1
	p.view.Message = "↑ PSYNC id " + e.args[2]
	return fmt.Sprintf("The replica is back. It has %s of the stream, so it asks for byte %d. The backlog still has that.", count(p.sent, "byte"), next), nil
}

// write explains n bytes that the primary has sent to the replica.
func (p *replicationPair) write(n int) (caption string, err error) {
	const continueLine = len("+CONTINUE \r\n") + 40
	answer, missed := p.answer, p.view.Offset-p.sent
	p.answer, p.view.Step = "", "link"
	switch {
	case answer == "FULLRESYNC":
		p.view.Saved = slices.Clone(p.keys)
		p.view.Message = fmt.Sprintf("↓ FULLRESYNC id %d, and the snapshot", p.sent)
		return "The primary sends the stream's ID, its offset and a snapshot. Those bytes are not part of the stream, and do not count in the offset.", nil
	case answer == "CONTINUE" && n == continueLine+missed:
		caption = fmt.Sprintf("A partial resync: the primary sends only the %s that the replica has missed, and no snapshot.", count(missed, "byte"))
	case answer == "" && missed == 0 && n == p.add("PING"):
		caption = "The primary sends a heartbeat. PING changes no key, but it is part of the stream, so the offset moves."
	case answer == "" && n == missed:
		caption = "The command goes to the replica. The primary does not know yet whether it has arrived."
	default:
		return "", errors.New("these are not the bytes that the replica is owed")
	}
	var texts []string
	for _, piece := range p.view.Backlog {
		if piece.End > p.sent {
			texts = append(texts, piece.Text)
		}
	}
	p.view.Message = strings.Join(slices.DeleteFunc([]string{"↓", answer, strings.Join(texts, ", ")}, func(s string) bool { return s == "" }), " ")
	p.sent = p.view.Offset
	return caption, nil
}

func (p *replicationPair) ack(text string) (string, error) {
	offset, err := strconv.Atoi(text)
	if err != nil || offset != p.sent {
		return "", fmt.Errorf("the replica has been sent %s", count(p.sent, "byte"))
	}
	p.view.Step, p.view.Acked = "replica", offset
	p.view.Message = "↑ REPLCONF ACK " + text
	return fmt.Sprintf("The replica confirms the offset %d. That is the primary's offset too, so both hold the same data.", offset), nil
}
