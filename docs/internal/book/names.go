package book

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// Identifier is a declared name of the server's code, apart from local ones.
type Identifier struct {
	Dir     string
	Owner   string // the type of a method or a field, or ""
	Name    string
	IsField bool
}

func (id Identifier) String() string {
	return strings.TrimPrefix(id.Owner+"."+id.Name, ".")
}

// Vocabulary holds every identifier of a solution. It is true for those that any
// learner's server has: a task asked for them in the chapter that added them, or
// they were handed over ready-made. A learner may have other names for the rest.
type Vocabulary map[Identifier]bool

// VocabularyOf returns the vocabulary of a chapter's solution.
func VocabularyOf(root string, chapter int) (Vocabulary, error) {
	all, err := Vocabularies(root, chapter)
	if err != nil {
		return nil, err
	}
	return all[chapter], nil
}

// Vocabularies returns the vocabulary of each solution up to a chapter's, by its number.
func Vocabularies(root string, chapter int) ([]Vocabulary, error) {
	all := []Vocabulary{{}}
	for i, c := range catalog.Chapters[:chapter] {
		l, err := Open(root, c)
		if err != nil {
			return nil, err
		}
		known, err := l.extend(all[i])
		if err != nil {
			return nil, err
		}
		all = append(all, known)
	}
	return all, nil
}

// extend returns the vocabulary after this chapter, given the one before it.
func (l *Lesson) extend(before Vocabulary) (Vocabulary, error) {
	given, errGiven := l.Given()
	decls, err := gosource.ParseModule(l.after)
	after, named := Vocabulary{}, l.Named()
	for _, d := range decls.Code() {
		for _, id := range identifiers(d) {
			shared, old := before[id]
			after[id] = shared || (!old && named[id.Name]) || given[d.Path].Index(d.Names...) >= 0
		}
	}
	return after, errors.Join(errGiven, err)
}

// identifiers returns what a declaration declares.
func identifiers(d *gosource.Located) (ids []Identifier) {
	dir := path.Dir(d.Path)
	for _, name := range d.Names {
		if owner, method, ok := strings.Cut(name, "."); ok {
			ids = append(ids, Identifier{Dir: dir, Owner: owner, Name: method})
		} else if name != gosource.Head {
			ids = append(ids, Identifier{Dir: dir, Name: name})
		}
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+d.Text, parser.SkipObjectResolution)
	if err != nil || d.IsFunc() { // only a file's head does not parse here
		return ids
	}
	for node := range ast.Preorder(file) {
		if fields, ok := node.(*ast.StructType); ok {
			for _, field := range fields.Fields.List {
				for _, name := range field.Names {
					ids = append(ids, Identifier{dir, d.Name, name.Name, true})
				}
			}
		}
	}
	return ids
}

// Resolve returns the identifier behind a use, or false if that is not in the server's code.
func (v Vocabulary) Resolve(use typecheck.Use) (Identifier, bool) {
	dir := path.Dir(use.Of.Path)
	owner, _, _ := strings.Cut(use.Of.Name, ".")
	for _, id := range []Identifier{{dir, owner, use.Name, true}, {dir, owner, use.Name, false}, {Dir: dir, Name: use.Name}} {
		if _, ok := v[id]; ok {
			return id, !tree.IsTest(use.Of.Path)
		}
	}
	return Identifier{}, false
}

// VerifyNames reports each place where the chapter's tasks, tests or ready-made code
// rely on a name that no task has asked for.
func (l *Lesson) VerifyNames() error {
	before, err := VocabularyOf(l.root, l.Number-1)
	if err != nil {
		return err
	}
	after, errAfter := l.extend(before)
	checked, errCheck := typecheck.Check(l.after, "")
	old, errOld := gosource.ParseModule(l.before)
	now, errNow := gosource.ParseModule(l.after)
	given, errGiven := l.Given()
	if err := errors.Join(errAfter, errCheck, errOld, errNow, errGiven); err != nil {
		return err
	}
	problems := l.verifyTaskNames(before, after)
	for _, d := range now {
		earlier := old.Find(d)
		isGiven := given[d.Path].Index(d.Names...) >= 0 && d.Name != gosource.Head
		if isGiven && earlier != nil {
			problems = append(problems, fmt.Errorf("%s: ready-made %s would replace the reader's own", l.Path, d.Name))
		}
		if !isGiven && (!tree.IsTest(d.Path) || (earlier != nil && earlier.Text == d.Text)) {
			continue
		}
		unasked := map[string]bool{}
		for _, use := range checked.Uses[d.Key] {
			if id, ok := after.Resolve(use); ok && !after[id] {
				unasked[id.String()] = true
			}
		}
		if len(unasked) > 0 {
			problems = append(problems, fmt.Errorf("%s: %s in %s uses what no task asked for: %s",
				l.Path, d.Name, d.Path, strings.Join(slices.Sorted(maps.Keys(unasked)), ", ")))
		}
	}
	return errors.Join(problems...)
}

// requestLine matches a code span that shows a request, such as `SPOP key [count]`.
var requestLine = regexp.MustCompile("`[A-Z][A-Z.]+ [^`]*`")

// verifyTaskNames finds the tasks that speak of our private names from earlier chapters.
func (l *Lesson) verifyTaskNames(before, after Vocabulary) (problems []error) {
	shared, private := map[string]bool{}, map[string]Identifier{}
	for id, isShared := range after {
		shared[id.Name] = shared[id.Name] || isShared
	}
	for id, isShared := range before {
		shared[id.Name] = shared[id.Name] || isShared
		if !isShared && (!id.IsField || private[id.Name] == Identifier{}) {
			private[id.Name] = id
		}
	}
	for _, task := range l.Tasks() {
		text := strings.ReplaceAll(task.Text, "\n", " ")
		arguments := regexp.MustCompile(`\w+`).FindAllString(strings.Join(requestLine.FindAllString(text, -1), " "), -1)
		var unasked []string
		for i, span := range strings.Split(text, "`") {
			m := declaredName.FindStringSubmatch(span)
			if m == nil || i%2 == 0 || shared[m[1]] || strings.HasSuffix(span, ".go") {
				continue
			}
			// A plain word that is also a field, such as `key`, is mostly an argument.
			id, ok := private[m[1]]
			plainWord := span == strings.ToLower(m[1]) && (id.IsField || slices.Contains(arguments, span))
			if ok && !plainWord && !slices.Contains(unasked, span) {
				unasked = append(unasked, span)
			}
		}
		if unasked != nil {
			problems = append(problems, fmt.Errorf("%s:%d: the task speaks of what no earlier task asked for: %s", l.Path, task.Line+1, strings.Join(unasked, ", ")))
		}
	}
	return problems
}
