package scaffold

import (
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// Requirement is a step of a task that the learner's code does not meet.
type Requirement struct {
	TaskStep
	Problems []string // what is so in their code
	Held     []Item   // the stubs, ready-made code and tests that wait for it
}

// Explanation returns the problems and then the step, as lines for the learner.
func (r Requirement) Explanation() []string {
	if r.Text == "" {
		return r.Problems
	}
	text, _, _ := strings.Cut(r.Text, " | ") // a table does not fit on a line
	return append(slices.Clone(r.Problems), fmt.Sprintf("%s: %s", r.TaskStep, text))
}

var word = regexp.MustCompile(`\w+`)

// scope holds the top-level names of a module's code.
type scope map[book.Identifier]types.Object

func scopeOf(checked typecheck.Result) scope {
	s := scope{}
	for _, m := range checked.Mentions {
		if !tree.IsTest(m.Of.Path) && m.Object.Parent() == m.Object.Pkg().Scope() {
			s[book.Identifier{Dir: path.Dir(m.Of.Path), Name: m.Name}] = m.Object
		}
	}
	return s
}

// lookup returns what an identifier stands for, or nil.
func (s scope) lookup(id book.Identifier) types.Object {
	owner := s[book.Identifier{Dir: id.Dir, Name: cmp.Or(id.Owner, id.Name)}]
	if id.Owner == "" || owner == nil {
		return owner
	}
	member, _, _ := types.LookupFieldOrMethod(owner.Type(), true, owner.Pkg(), id.Name)
	return member
}

// shapeOf says what an object is, in words that two authors of the same thing would share.
func shapeOf(object types.Object) string {
	qualifier := func(p *types.Package) string {
		if p.Path() == object.Pkg().Path() {
			return ""
		}
		return p.Name()
	}
	switch object := object.(type) {
	case *types.TypeName:
		return "a type"
	case *types.Const:
		return "a constant"
	case *types.Func:
		return types.TypeString(unnamed(object.Signature()), qualifier)
	}
	if signature, ok := object.Type().(*types.Signature); ok {
		return "of type " + types.TypeString(unnamed(signature), qualifier)
	}
	return "of type " + types.TypeString(object.Type(), qualifier)
}

// unnamed returns a signature without the names of its parameters and results.
func unnamed(s *types.Signature) *types.Signature {
	strip := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range tuple.Variables() {
			t := types.Unalias(v.Type())
			if inner, ok := t.(*types.Signature); ok {
				t = unnamed(inner)
			}
			vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), "", t))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(s.Params()), strip(s.Results()), s.Variadic())
}

// audit collects the requirements that a settled merge leaves unmet.
type audit struct {
	*merge
	mine, ours scope
	found      map[TaskStep]*Requirement
}

// unmet returns the requirements for which something is held back, and those of
// earlier chapters that the learner's code plainly lacks, in the order of the course.
func (m *merge) unmet() (all []Requirement) {
	a := &audit{m, scopeOf(m.checked), scopeOf(m.solved), map[TaskStep]*Requirement{}}
	for _, d := range m.now {
		if m.waits(d) {
			a.explain(d)
		}
	}
	a.addEarlierNames()
	a.addEarlierCommands()
	for _, r := range a.found {
		slices.Sort(r.Problems)
		all = append(all, *r)
	}
	slices.SortFunc(all, func(a, b Requirement) int {
		return cmp.Or(a.Chapter-b.Chapter, a.Checkpoint-b.Checkpoint, a.Number-b.Number, strings.Compare(a.Text, b.Text))
	})
	return all
}

// waits reports whether d is held back, and the learner has nothing in its place.
func (m *merge) waits(d *gosource.Located) bool {
	return m.isHeld(d) && m.learner.lacks(d, m.gone)
}

func (a *audit) record(step TaskStep, problem string, held *gosource.Located) {
	r := cmp.Or(a.found[step], &Requirement{TaskStep: step})
	a.found[step] = r
	if !slices.Contains(r.Problems, problem) {
		r.Problems = append(r.Problems, problem)
	}
	if held != nil && !slices.Contains(r.Held, Item{File: held.Path, Name: held.Name}) {
		r.Held = append(r.Held, Item{File: held.Path, Name: held.Name})
	}
}

// explain records why d is held back. If all that the tasks name is there, the
// compiler's own words are the best that is left.
func (a *audit) explain(d *gosource.Located) {
	chain, explained := gosource.Module{d}, false
	for i := 0; i < len(chain); i++ {
		for _, use := range a.needs(chain[i]) {
			if need := a.now.At(use.Of); a.waits(need) {
				if !slices.Contains(chain, need) {
					chain = append(chain, need)
				}
			} else if id, ok := a.shared.Resolve(use); ok && a.shared[id] {
				explained = a.compare(id, d) || explained
			}
		}
	}
	if explained {
		return
	}
	first := slices.MinFunc(chain, func(x, y *gosource.Located) int { return a.held[x].round - a.held[y].round })
	if id := identifierOf(first); a.shared[id] && !slices.Contains(a.readyMade, first) && a.compare(id, d) {
		return
	}
	a.record(TaskStep{}, fmt.Sprintf("Our %s in %s does not compile with your code: %s", first.Name, first.Path, withoutLayout(a.held[first].reason)), d)
}

func identifierOf(d *gosource.Located) book.Identifier {
	if owner, method, ok := strings.Cut(d.Name, "."); ok {
		return book.Identifier{Dir: d.Scope.Dir, Owner: owner, Name: method}
	}
	return book.Identifier{Dir: d.Scope.Dir, Name: d.Name}
}

// compare reports whether the learner lacks an identifier or has it in another shape, and records that.
func (a *audit) compare(id book.Identifier, held *gosource.Located) bool {
	mine, ours := a.mine.lookup(id), a.ours.lookup(id)
	owner := book.Identifier{Dir: id.Dir, Name: id.Owner}
	switch {
	case ours == nil:
		return false
	case mine == nil && id.Owner != "" && a.mine[owner] == nil:
		return a.shared[owner] && a.compare(owner, held)
	case mine == nil && id.IsField:
		a.record(a.stepThatAdds(id), fmt.Sprintf("Your %s has no field %s.", id.Owner, id.Name), held)
	case mine == nil && id.Owner != "":
		a.record(a.stepThatAdds(id), fmt.Sprintf("Your %s has no method %s.", id.Owner, id.Name), held)
	case mine == nil:
		a.record(a.stepThatAdds(id), fmt.Sprintf("You have no %s in %s.", id.Name, packageAt(id.Dir)), held)
	case shapeOf(mine) != shapeOf(ours) && !a.isPrivateShape(id.Dir, shapeOf(ours)):
		a.record(a.stepThatShapes(id), fmt.Sprintf("Your %s is %s, and has to be %s.", id, shapeOf(mine), shapeOf(ours)), held)
	default:
		return false
	}
	return true
}

func packageAt(dir string) string {
	if dir == "." {
		return "package main"
	}
	return dir
}

// isPrivateShape reports whether a shape has the name of a type that no task names.
func (a *audit) isPrivateShape(dir, shape string) bool {
	return slices.ContainsFunc(word.FindAllString(shape, -1), func(name string) bool {
		id := book.Identifier{Dir: dir, Name: name}
		_, isType := a.ours[id].(*types.TypeName)
		return isType && !a.shared[id]
	})
}

// addEarlierNames records what earlier tasks name and the learner lacks, or has as another
// kind of thing, such as a function for a constant. A plain word such as `key` does not count,
// since the task may mean something else by it.
func (a *audit) addEarlierNames() {
	for id, shared := range a.vocabularies[a.number-1] {
		if !shared || !a.shared[id] || reflect.TypeOf(a.mine.lookup(id)) == reflect.TypeOf(a.ours.lookup(id)) {
			continue
		}
		step := a.stepThatAdds(id)
		isPlain := func(span string) bool { return span == strings.ToLower(id.Name) || span == strings.ToUpper(id.Name) }
		if !step.optional && len(slices.DeleteFunc(book.Spans(step.Text, id.Name), isPlain)) > 0 {
			a.compare(id, nil)
		}
	}
}

func (a *audit) addEarlierCommands() {
	for _, command := range a.learner.missingCommands(commandsOf(a.old)) {
		if step := a.stepThatAsksFor(command); step.Text != "" && !step.optional {
			a.record(step, fmt.Sprintf("Your code does not mention the command %s.", strings.ToUpper(command)), nil)
		}
	}
}

const tablePath = "internal/command/table.go"

// commandsOf returns the names in a solution's command table.
func commandsOf(solution gosource.Module) (names []string) {
	if table := solution.At(gosource.Key{Path: tablePath, Name: "table"}); table != nil {
		for _, key := range slices.Sorted(maps.Keys(table.Entries())) {
			names = append(names, strings.Trim(key, `"`))
		}
	}
	return names
}
