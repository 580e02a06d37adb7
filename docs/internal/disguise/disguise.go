// Package disguise makes a solution look like the work of a learner with another
// design. Tests use it to show that the course relies on none of our private names.
package disguise

import (
	"cmp"
	"fmt"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// standard holds the names that Go itself or its library's interfaces dictate.
var standard = strings.Fields("_ main init Error String Format Unwrap Is Read Write Close Len Less Swap Push Pop")

// Solution returns chapter n's solution with another name for each identifier that
// no task has asked for: addClient becomes myAddClient, and Entry becomes MyEntry.
// Its files have other names too, as in my_loop.go, and those for other systems are
// left out. The tests stay as they are, so they compile only if they use no such name.
func Solution(root string, n int) (tree.Tree, error) {
	files, err := tree.Step(root, n)
	if err != nil || n == 0 {
		return files, err
	}
	vocabulary, err := book.VocabularyOf(root, n)
	if err != nil {
		return nil, err
	}
	checked, err := typecheck.Check(files, "")
	if err != nil {
		return nil, err
	}
	private := privateMentions(checked.Mentions, vocabulary)
	disguised := tree.Tree{}
	for file, text := range files {
		if !tree.IsCode(file) {
			disguised[file] = text
		} else if gosource.Compiles(file, text) {
			renamed, err := format.Source([]byte(rename(text, private[file])))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			disguised[path.Join(path.Dir(file), "my_"+path.Base(file))] = string(renamed)
		}
	}
	return disguised, nil
}

// privateMentions returns what has to be renamed, by file. An interface's method
// and all the methods of that name are renamed together, or not at all.
func privateMentions(mentions []typecheck.Mention, v book.Vocabulary) map[string][]typecheck.Mention {
	inInterface, sharedMethod := map[string]bool{}, map[string]bool{}
	for _, m := range mentions {
		if receiver := receiverOf(m); receiver != nil {
			inInterface[m.Name] = inInterface[m.Name] || types.IsInterface(receiver)
			sharedMethod[m.Name] = sharedMethod[m.Name] || !isPrivate(m, v)
		}
	}
	private := map[string][]typecheck.Mention{}
	for _, m := range mentions {
		tied := receiverOf(m) != nil && inInterface[m.Name] && sharedMethod[m.Name]
		if isPrivate(m, v) && !tied {
			private[m.Path] = append(private[m.Path], m)
		}
	}
	return private
}

// receiverOf returns the type of which m names a method, or nil.
func receiverOf(m typecheck.Mention) types.Type {
	if function, ok := m.Object.(*types.Func); ok && function.Signature().Recv() != nil {
		return function.Signature().Recv().Type()
	}
	return nil
}

func isPrivate(m typecheck.Mention, v book.Vocabulary) bool {
	id := book.Identifier{Dir: path.Dir(m.Of.Path), Name: m.Name}
	owner, _, _ := strings.Cut(m.Of.Name, ".")
	variable, isVariable := m.Object.(*types.Var)
	switch receiver := receiverOf(m); {
	case tree.IsTest(m.Of.Path), slices.Contains(standard, m.Name):
		return false
	case isVariable && variable.IsField():
		id.Owner, id.IsField = m.Of.Name, true
	case receiver != nil && types.IsInterface(receiver):
		id.Name = owner // an interface's methods are as private as it is
	case receiver != nil:
		id.Owner = owner
	case m.Object.Parent() != m.Object.Pkg().Scope():
		return false
	}
	shared, known := v[id]
	return known && !shared
}

func rename(text string, mentions []typecheck.Mention) string {
	names := map[int]string{}
	for _, m := range mentions {
		names[m.Offset] = m.Name
	}
	lastFirst := func(a, b int) int { return cmp.Compare(b, a) }
	for _, offset := range slices.SortedFunc(maps.Keys(names), lastFirst) {
		prefix := "my"
		if token.IsExported(names[offset]) {
			prefix = "My"
		}
		text = text[:offset] + prefix + strings.ToUpper(text[offset:offset+1]) + text[offset+1:]
	}
	return text
}
