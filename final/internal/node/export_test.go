package node

// ReplaceLogWith gives n a log that holds just the data of other, as a full sync does.
func (n *Node) ReplaceLogWith(other *Node) error {
	r, err := n.prepareLog(other.data)
	if err != nil {
		return err
	}
	return n.replaceLog(r)
}
