package skiplist

import "math/rand/v2"

const (
	// maxHeight is enough for 2^24 nodes, which hold some 350 million elements.
	maxHeight = 24
	linkSize  = 16
	nodeSize  = 56
)

// nodeID is the index of a node's lowest link. Its other links follow that one.
type nodeID uint32

// Nothing links to the head, so its number also serves for the end of a level.
const (
	head nodeID = 0
	end  nodeID = 0
)

// link leads from one node to the next on its level.
//
// Each node has a lower bound, like a separator key in a B-tree. All its elements
// are at or above that bound, and all earlier elements are below it. The link holds
// a copy of the bound's score, so a search seldom has to read the node itself.
type link struct {
	next  nodeID
	span  uint32  // elements from this node's first to next's first, or to the end
	score float64 // of next's lower bound
}

type node struct {
	block       block
	boundMember []byte // the member of its lower bound
	height      int
}

// towers holds the nodes and their links. With a heap object for each, every step
// of a search would be two cache misses.
type towers struct {
	links  []link
	nodes  []node   // see node
	free   []nodeID // by height, the first of the removed nodes, whose lowest links chain them
	height int      // of the head, which is as tall as any node has been
}

func (t *towers) link(n nodeID, level int) *link {
	return &t.links[int(n)+level]
}

// node returns any node but the head, whose links come first.
func (t *towers) node(n nodeID) *node {
	return &t.nodes[n-maxHeight]
}

// add finds a place for a node and its links. The arrays may move, so any
// *link or *block from before the call is invalid after it.
func (t *towers) add(n node) (id nodeID) {
	if t.links == nil {
		t.links = make([]link, maxHeight)
		t.free = make([]nodeID, maxHeight+1)
	}
	if id = t.free[n.height]; id != end {
		t.free[n.height] = t.link(id, 0).next
	} else {
		id = nodeID(len(t.links))
		t.links = append(t.links, make([]link, n.height)...)
		t.nodes = append(t.nodes, make([]node, n.height)...)
	}
	*t.node(id) = n
	return id
}

func (t *towers) remove(id nodeID) {
	height := t.node(id).height
	*t.node(id) = node{}
	t.link(id, 0).next, t.free[height] = t.free[height], id
}

// randomHeight is 1 for half of the nodes, 2 for a quarter, and so on.
func randomHeight() int {
	height := 1
	for height < maxHeight && rand.IntN(2) == 0 {
		height++
	}
	return height
}
