// Package skiplist keeps elements in order, and finds one by its value or by its
// rank in O(log n).
//
// A sorted linked list is easy to change but slow to search. A skiplist adds
// express lanes: about every second node also has a link on level 1, every
// fourth on level 2, and so on. A search runs along the top level until it would
// overshoot, steps down, and repeats. Nothing is ever rebalanced, because a
// node's height is chosen at random.
//
//	level 2  head ---------------------9--------------------> C
//	level 1  head ----------5----------> B --------4--------> C
//	level 0  head --2--> A ------3-----> B --------4--------> C
//
// Each link also has a span: how many elements it skips. A search adds up the
// spans of the links that it follows, and so arrives knowing its rank.
//
// A textbook node holds one element, and a search among a million then misses
// the cache some twenty times. Ours holds a block of up to 32 (block.go), which
// makes it an unrolled list. All the links stand together in one array that is
// small enough to stay in the cache (towers.go).
package skiplist

import (
	"bytes"
	"math"
)

// Element is a member with its score. A score must not be NaN.
type Element struct {
	Score  float64
	Member []byte
}

// Less orders elements by score, and those of equal score by member.
func (e Element) Less(other Element) bool {
	return e.Score < other.Score || (e.Score == other.Score && bytes.Compare(e.Member, other.Member) < 0)
}

// Point is a position in the order, between two elements. An element is before the
// point if its score is below Score. If its score equals Score, Side decides.
type Point struct {
	Score  float64
	Member []byte
	Side   Side
}

// Side says where a Point lies among the elements that have its score.
type Side int

// A member is before a point if bytes.Compare(member, Member) is below the Side.
const (
	BeforeAll Side = iota - 1
	BeforeMember
	AfterMember
	AfterAll
)

// follows reports whether the point comes after an element that has its score.
func (p *Point) follows(member []byte) bool {
	return bytes.Compare(member, p.Member) < int(p.Side)
}

// AnyScore is the Score of a Point that compares only members. It is NaN, which is
// neither below nor above any score, so Side always decides.
var AnyScore = math.NaN()

// List is a skiplist. The zero value is empty and ready to use. A member that it
// returns is valid until the list next changes.
type List struct {
	first block // the head node's block
	towers
	length int
	bytes  int  // of the blocks, their spare capacity included, and the lower bounds
	sink   byte // see block.prefetch
}

// path is the outcome of a search: the last node that it visited on each level.
type path struct {
	nodes [maxHeight]nodeID
	ranks [maxHeight]uint32 // of each node's first element
}

// Len returns the number of elements.
func (l *List) Len() int {
	return l.length
}

// Size returns the bytes that the list takes.
func (l *List) Size() int {
	return l.bytes + cap(l.links)*linkSize + cap(l.nodes)*nodeSize
}

func (l *List) block(n nodeID) *block {
	if n == head {
		return &l.first
	}
	return &l.node(n).block
}

// descend returns the node in which a point lies, and the rank of that node's
// first element. It records the nodes that it passes in p.
func (l *List) descend(p *path, to Point) (nodeID, int) {
	n, rank := head, 0
	beyond := end // the nearest node that is known to start after the point
	for level := l.height - 1; level >= 0; level-- {
		lane := l.link(n, level)
		for lane.next != beyond && !(lane.score > to.Score) {
			// "Not less" is not the same as "equal" here: it is also true for AnyScore.
			if !(lane.score < to.Score) && !to.follows(l.node(lane.next).boundMember) {
				break
			}
			n = lane.next
			rank += int(lane.span)
			lane = l.link(n, level)
		}
		beyond = lane.next
		p.nodes[level], p.ranks[level] = n, uint32(rank)
	}
	if n != head {
		l.sink = l.block(n).prefetch()
	}
	return n, rank
}

// Search returns the number of elements before a point.
func (l *List) Search(to Point) int {
	var p path
	n, rank := l.descend(&p, to)
	i, _ := l.block(n).search(to)
	return rank + i
}

// locate returns the block in which e belongs, and its offset there. An element
// that equals a node's lower bound belongs to that node.
func (l *List) locate(p *path, e Element) (*block, int) {
	n, _ := l.descend(p, Point{e.Score, e.Member, AfterMember})
	_, offset := l.block(n).search(Point{e.Score, e.Member, BeforeMember})
	return l.block(n), offset
}
