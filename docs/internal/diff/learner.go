package diff

import (
	"cmp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
)

// Declaration is one way in which a learner's code differs from a solution.
type Declaration struct {
	Mine, Solution *gosource.Located // one is nil if only the other side has it
	Hunks          []Hunk            // from Mine to Solution
}

// Declarations compares two modules declaration by declaration. Their order,
// their files, their comments and their layout do not count. Neither does code
// for another operating system that only one side has.
func Declarations(mine, solution gosource.Module) []Declaration {
	var found []Declaration
	for _, want := range solution {
		have := mine.Find(want)
		switch {
		case have == nil && !want.Scope.Foreign:
			found = append(found, Declaration{nil, want, Lines("", want.Text+"\n")})
		case have != nil && !gosource.Equivalent(have.Decl, want.Decl):
			found = append(found, Declaration{have, want, Lines(have.Sorted().Text+"\n", want.Sorted().Text+"\n")})
		}
	}
	for _, have := range mine.Native() {
		if solution.Find(have) == nil {
			found = append(found, Declaration{Mine: have})
		}
	}
	slices.SortStableFunc(found, func(a, b Declaration) int { return cmp.Compare(a.Where().Path, b.Where().Path) })
	return found
}

// Named returns the declarations that have a name. A method has it with or without its type.
func Named(m gosource.Module, name string) gosource.Module {
	return m.Where(func(d *gosource.Located) bool {
		return slices.Contains(d.Names, name) || strings.HasSuffix(d.Name, "."+name)
	})
}

// Where returns the learner's declaration, or the solution's if they have none.
func (d Declaration) Where() *gosource.Located {
	return cmp.Or(d.Mine, d.Solution)
}
