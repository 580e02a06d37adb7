package position

import (
	"slices"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/tree"
)

// before returns our code as it stands before the task with index i, or after the last.
func (c *Chapter) before(i int) (tree.Tree, error) {
	if i == len(c.tasks) {
		return c.TypeAlong(len(c.Blocks))
	}
	return c.TypeAlong(slices.IndexFunc(c.Blocks, func(b book.Block) bool { return b.From > c.tasks[i].Line }))
}
