package patch

import (
	"os"
	"path/filepath"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/tree"
)

// Answer returns the last chapter's solution, with our answer to a project.
func Answer(root string, project catalog.Project) (tree.Tree, error) {
	solution, err := tree.Step(root, len(catalog.Chapters))
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(root, project.Answer()))
	if err != nil {
		return nil, err
	}
	return Apply(solution, Parse(string(text)))
}
