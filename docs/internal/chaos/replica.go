package chaos

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/docs/internal/resp"
)

// pair is the replica, and its link to the primary.
type pair struct {
	replica   *node
	link      *link
	confirmed int  // the latest moment that WAIT has confirmed
	synced    bool // the replica has confirmed a part of the primary's present stream
}

// startReplica starts the replica on whatever files it has, and waits until it has asked for a sync.
func (r *round) startReplica() {
	p, flags := r.pair, r.setup.Flags()
	p.confirmed, p.synced = 0, false // WAIT says nothing about a replica's disk
	p.link.leadTo(r.primary.addr)
	if r.subject.flags["--replicaof"] {
		p.replica.start(append(flags, "--replicaof", p.link.hostAndPort()))
	} else {
		p.replica.start(flags)
		r.tellToFollow()
	}
	r.awaitHandshake()
}

func (r *round) tellToFollow() {
	r.replicaOf(r.pair.replica, r.pair.link.hostAndPort())
}

// replicaOf sends REPLICAOF, and again for as long as the server is loading a full sync.
func (r *round) replicaOf(n *node, primary string) {
	args := append([]string{"REPLICAOF"}, strings.Fields(primary)...)
	var got resp.Reply
	r.await(func() bool {
		got = n.control.ask(args...)
		return code(got) != "LOADING"
	})
	r.compare(Step{Args: args}, got, resp.Reply{Kind: '+', Text: "OK"})
}

// awaitHandshake returns the primary's answer to the replica's PSYNC.
func (r *round) awaitHandshake() (answer string) {
	answered := r.await(func() bool {
		answer, _ = r.pair.link.traffic()
		return answer != ""
	})
	if !answered {
		r.failf(ReplicaEquals, "After %v, the replica has not connected to its primary and got an answer to PSYNC.", r.pace.patience)
	}
	return answer
}

func (r *round) playLinkFault(step Step) {
	p := r.pair
	switch step.Fault {
	case Lag:
		p.link.hold()
	case catchUp:
		r.catchUp()
	case Cut:
		r.letTimePass(true)
		p.link.cut(step.luck())
		if answer := r.awaitHandshake(); p.synced && !strings.HasPrefix(answer, "+CONTINUE") {
			r.failf(OffsetsAgree, "After a short cut the replica got a full sync, although the backlog must hold all that it has missed.")
		}
	case KillReplica:
		p.replica.kill()
		p.link.leadTo("")
		r.letTimePass(true)
		r.startReplica()
	case Promotion:
		r.promote(step)
	}
}

// askReplica sends the replica a write, which it must refuse, or has it work on its files.
func (r *round) askReplica(step Step) {
	step.Fault = ""
	got := r.pair.replica.control.ask(r.log(step).Args...)
	r.logReply(got)
	if step.is(writes) && code(got) != "READONLY" {
		r.check(&Failure{
			Property: ReplicaRefuses,
			Problem:  fmt.Sprintf("The replica answered %s with %s, and not with READONLY.", Spell(step.Args), show(got)),
		})
	}
}

// followWait requires that the replica have every write so far, if WAIT has counted it.
func (r *round) followWait(got resp.Reply) {
	if got.Kind != ':' {
		r.requireRight(Step{Args: []string{"WAIT"}}, got, "an integer")
	}
	if integer(got) == 0 {
		return
	}
	where, property := "on the replica, which WAIT has counted", ReplicaEquals
	if r.pair.link.isHolding() {
		property = WaitIsTrue
	}
	r.requireOnReplica(property, where)
	r.pair.confirmed = r.latest()
}

func (r *round) requireOnReplica(property Property, where string) {
	seen, latest := r.observe(r.pair.replica.control, gently), []int{r.latest()}
	if _, _, ok := r.match(seen, latest, gently); !ok {
		r.mismatch(property, where, seen, latest, gently)
	}
}

// catchUp lets the replica have everything, and requires that it then equal its primary.
func (r *round) catchUp() {
	p := r.pair
	p.link.release()
	if answer, _ := p.link.traffic(); answer == "" {
		r.letTimePass(true) // connecting takes a while
	}
	var got resp.Reply
	counted := r.await(func() bool {
		got = r.primary.control.ask("WAIT", "1", "200")
		return got.Kind != ':' || integer(got) > 0
	})
	if !counted {
		r.letTimePass(true)
		r.window.late = false // no lifetime explains a replica that stays behind
		r.requireOnReplica(ReplicaEquals, "on the replica, which has stopped catching up")
		r.failf(OffsetsAgree, "The replica has all the data, but after %v WAIT 1 still does not count it.", r.pace.patience)
	}
	r.followWait(got)
	if !p.synced {
		r.requireOffsets()
	}
	p.synced = true
}

// requireOffsets plays a replica that was cut off right after the present link's snapshot.
// When it resumes from the offset in FULLRESYNC, it must get the bytes that the link got.
func (r *round) requireOffsets() {
	answer, sent := r.pair.link.traffic()
	var id string
	var offset int64
	if _, err := fmt.Sscanf(answer, "+FULLRESYNC %s %d", &id, &offset); err != nil {
		return
	}
	stream := afterSnapshot(sent)
	c := r.primary.dial()
	defer c.close()
	c.ask("REPLCONF", "capa", "redigo-sketches") // or final would keep its sketches from us
	if reply := c.ask("PSYNC", id, strconv.FormatInt(offset+1, 10)); !strings.HasPrefix(reply.Text, "CONTINUE") {
		r.failf(OffsetsAgree, "A replica cannot resume from the offset that FULLRESYNC gave: the answer is %s.", show(reply))
	}
	r.check(c.tcp.SetReadDeadline(time.Now().Add(r.pace.patience)))
	var resumed []byte
	for buf := make([]byte, len(stream)); len(resumed) < len(stream); {
		n, err := c.in.Read(buf[len(resumed):])
		resumed = buf[:len(resumed)+n]
		if err != nil || !bytes.HasPrefix(stream, resumed) {
			const problem = "After its snapshot, the replica was sent %.48q. One that resumes from the same offset is sent %.48q."
			r.failf(OffsetsAgree, problem, stream, resumed)
		}
	}
}

// afterSnapshot returns the stream that follows a snapshot, which has a length or an end mark.
func afterSnapshot(sent []byte) []byte {
	header, rest, _ := bytes.Cut(bytes.TrimLeft(sent, "\n"), []byte("\r\n"))
	if mark, ok := bytes.CutPrefix(header, []byte("$EOF:")); ok {
		_, stream, _ := bytes.Cut(rest, mark)
		return stream
	}
	length, _ := strconv.Atoi(strings.TrimPrefix(string(header), "$")) // a replica has loaded it
	return rest[min(max(length, 0), len(rest)):]
}

// promote makes the replica the primary, and the primary its replica.
func (r *round) promote(step Step) {
	p, old, luck := r.pair, r.primary, step.luck()
	r.disconnectAll(true)
	p.link.cut(luck)
	p.link.leadTo("")
	p.link.release()
	r.letTimePass(false)
	r.primary, p.replica = p.replica, old
	r.replicaOf(r.primary, "NO ONE")
	r.adopt(ReplicaEquals, "on the promoted replica", r.since(p.confirmed))
	r.durable = 0 // nobody has promised what the replica's disk holds

	if luck.IntN(2) == 0 {
		old.kill()
		r.startReplica()
		return
	}
	p.confirmed, p.synced = 0, false
	p.link.leadTo(r.primary.addr)
	r.tellToFollow()
	r.awaitHandshake()
}
