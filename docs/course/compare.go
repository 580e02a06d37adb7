package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/tree"
)

// compare is "diff N DIR", with a name or --all after it, or neither.
func (p diffPrinter) compare(args []string, tests bool) error {
	all := slices.Contains(args, "--all")
	args = slices.DeleteFunc(args, func(arg string) bool { return arg == "--all" })
	if len(args) < 2 || len(args) > 3 || (len(args) == 3 && (all || strings.HasPrefix(args[2], "-"))) {
		return errUsage
	}
	t, err := parseTarget(args[:2])
	if err != nil {
		return err
	}
	files, err := folder.Read(t.dir)
	if err != nil {
		return err
	}
	if files["go.mod"] == "" {
		return fmt.Errorf("there is no go.mod in %s: give the folder at the top of your server", t.dir)
	}
	mine, err := declarations(scaffold.WithoutGates(files), tests)
	if err != nil {
		return fmt.Errorf("cannot read your code: %w", err)
	}
	if files, err = tree.Step(t.root, t.Number); err != nil {
		return err
	}
	solution, err := declarations(files, tests)
	if err != nil {
		return err
	}
	whole := fmt.Sprintf("chapter %d's solution", t.Number)
	switch {
	case len(args) == 3:
		return p.compareNamed(t, mine, solution, args[2])
	case !all && !tests:
		if done, err := p.compareCheckpoint(t, args[1], mine); done || err != nil {
			return err
		}
	}
	return p.differences(t.dir, whole, diff.Declarations(mine, solution))
}

func (p diffPrinter) compareNamed(t target, mine, solution gosource.Module, name string) error {
	mine, solution = diff.Named(mine, name), diff.Named(solution, name)
	if len(mine)+len(solution) == 0 {
		return fmt.Errorf("neither your code nor chapter %d's solution declares %q", t.Number, name)
	}
	return p.differences(t.dir, fmt.Sprintf("%s in chapter %d's solution", name, t.Number), diff.Declarations(mine, solution))
}

// compareCheckpoint compares the code of the learner's checkpoint, and reports whether they are at one.
func (p diffPrinter) compareCheckpoint(t target, dir string, mine gosource.Module) (bool, error) {
	l, err := openLearner(dir)
	if err != nil {
		return false, err
	}
	ctx, stop := outliveSignals()
	defer stop()
	at, err := l.locate(ctx, t.Number)
	if err != nil || at.Remaining() == nil {
		return false, verdict(err)
	}
	task := at.Remaining()[0]
	ours, err := at.CheckpointCode(task.Checkpoint)
	if err != nil {
		return false, err
	}
	mine = mine.Where(func(d *gosource.Located) bool { return ours.Find(d) != nil })
	err = p.differences(t.dir, fmt.Sprintf("chapter %d's %s", t.Number, task.Heading), diff.Declarations(mine, ours))
	command := l.command(fmt.Sprint("diff ", t.Number))
	fmt.Fprintf(p.out, "\nThat is the checkpoint that you are at. For one declaration, or for the rest:\n\n  %s NAME\n  %s --all\n", command, command)
	return true, err
}

func declarations(files tree.Tree, tests bool) (gosource.Module, error) {
	chosen := tree.Tree{}
	for path, text := range files {
		if tests || !tree.IsTest(path) {
			chosen[path] = text
		}
	}
	return gosource.ParseModule(chosen)
}

func (p diffPrinter) differences(dir, ours string, found []diff.Declaration) error {
	if len(found) == 0 {
		fmt.Fprintf(p.out, "There are no differences between %s and %s.\n", dir, ours)
		return nil
	}
	table := tabwriter.NewWriter(p.out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s, beside %s:\n\n", dir, ours)
	for _, d := range found {
		status := "differs"
		if d.Mine == nil {
			status = "only ours"
		} else if d.Solution == nil {
			status = "only yours"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", status, d.Where().Path, d.Where().Name)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for _, d := range found {
		if d.Solution == nil {
			continue
		}
		yours := "none"
		if d.Mine != nil {
			yours = d.Mine.Name + " in " + d.Mine.Path
		}
		fmt.Fprintln(p.out)
		p.line(bold, "--- yours: "+yours)
		p.line(bold, "+++ ours: "+d.Solution.Name+" in "+d.Solution.Path)
		p.hunks(d.Hunks)
	}
	return nil
}
