package check

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/redigo/docs/internal/chaos"
)

// Failure is the first thing that a server got wrong.
type Failure struct {
	Check   Check // zero if the server did not get as far as a check
	Problem string
	Hint    Hint // zero if there is none

	Round *chaos.Failure // set if a round of random commands has failed

	history    []event
	sent       string
	command    []string
	how        string
	comparison *comparison
	outputOf   string // the program that printed output
	output     string
	crashedAt  *sourceLine
	stuckAt    *sourceLine
	timedOut   bool // the server kept a client waiting
}

// addOutput adds what the server printed. After a panic or a fatal error, that
// includes the line of the learner's module, in dir, at which it happened.
func (f *Failure) addOutput(output, dir string) {
	f.outputOf, f.output = "The server", lastLines(output)
	f.crashedAt = crashSite(output, dir)
}

func (f *Failure) Error() string {
	return f.Problem
}

func asFailure(err error) *Failure {
	failure, _ := errors.AsType[*Failure](err)
	return failure
}

// event is an exchange that went well, or else a note.
type event struct {
	sent, received string
	command        []string
	note           string
}

// comparison sets what was received against what was wanted.
type comparison struct {
	want    want
	got     string
	wrongAt int // the offset of the first wrong or missing byte, or unmarked
}

// unmarked means that no single byte is to blame.
const unmarked = -1

// ANSI styles.
const (
	bold   = "1"
	red    = "1;31"
	green  = "32"
	yellow = "33"
)

// report prints a run for the learner.
type report struct {
	out      io.Writer
	colour   bool
	noCauses bool
}

func (r report) paint(style, text string) string {
	if !r.colour {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

func (r report) heading(text string) {
	fmt.Fprintln(r.out, r.paint(bold, text))
}

func (r report) pass(check Check) {
	fmt.Fprintf(r.out, "  %s    %s\n", r.paint(green, "ok"), check.Name)
}

func (r report) skip(check Check, reason string) {
	fmt.Fprintf(r.out, "  %s  %s: %s\n", r.paint(yellow, "skip"), check.Name, reason)
}

func (r report) note(text string) {
	fmt.Fprintf(r.out, "  %s  %s\n", r.paint(yellow, "note"), text)
}

func (r report) success(chapter, passed, skipped int) {
	text := fmt.Sprintf("Chapter %d passes: %d checks", chapter, passed)
	if skipped > 0 {
		text += fmt.Sprintf(", and %d skipped", skipped)
	}
	fmt.Fprintf(r.out, "\n%s\n", r.paint(green, text+"."))
}

func (r report) failure(f *Failure) {
	if f.Check.Name != "" {
		fmt.Fprintf(r.out, "  %s  %s\n\n%s\n\n", r.paint(red, "FAIL"), f.Check.Name, wrap(f.Check.Claim))
	}
	fmt.Fprintln(r.out, r.paint(red, wrap(printable(f.Problem))))
	r.evidence(f)
	if f.Round != nil {
		r.steps(f.Round)
	}
	if r.noCauses {
		r.output(f)
		fmt.Fprintln(r.out, "\nFinding the cause is your part. If you are stuck, check again with --causes.")
		return
	}
	r.lastWords(f)
	r.hint(f.Hint)
}

// LastWords returns the part of the report that tells what the server printed, and
// at which line it crashed or was stuck. It may be empty.
func (f *Failure) LastWords() string {
	var text strings.Builder
	report{out: &text}.lastWords(f)
	return strings.TrimSpace(text.String())
}

// output prints what the server or the compiler printed.
func (r report) output(f *Failure) {
	if f.output != "" {
		fmt.Fprintf(r.out, "\n%s printed:\n", f.outputOf)
		for line := range strings.SplitSeq(f.output, "\n") {
			fmt.Fprintln(r.out, "  | "+printable(line))
		}
	} else if f.outputOf != "" && f.Check.Name == "" {
		fmt.Fprintf(r.out, "\n%s printed nothing.\n", f.outputOf)
	}
}

func (r report) lastWords(f *Failure) {
	r.output(f)
	if f.crashedAt != nil {
		r.sourceLine("It crashed at this line of yours:", f.crashedAt)
	}
	if f.stuckAt != nil {
		r.sourceLine("The checker stopped it, and found it at this line of yours:", f.stuckAt)
	}
}

// sourceLine prints a line of the learner's, and the calls that led to it.
func (r report) sourceLine(title string, line *sourceLine) {
	fmt.Fprintf(r.out, "\n%s\n", r.paint(yellow, title))
	for label := ""; line != nil; line, label = line.caller, "called from " {
		fmt.Fprintf(r.out, "  %s%s:%d\n      %s\n", label, printable(line.file), line.number, printable(line.text))
	}
}

// hint prints the causes, and says how sure they are.
func (r report) hint(h Hint) {
	if len(h.Causes) > 1 {
		fmt.Fprintln(r.out, "\nFrom outside, the checker cannot tell these causes apart. There may be others.")
	}
	for i, cause := range h.Causes {
		label := "One possible cause: "
		if h.Certain {
			label = "Cause: "
		} else if len(h.Causes) > 1 {
			label = fmt.Sprintf("Possible cause %d: ", i+1)
		}
		fmt.Fprintf(r.out, "\n%s\n", r.paint(yellow, wrap(label+cause.Mistake)))
		if cause.Section != (Section{}) {
			fmt.Fprintf(r.out, "Reread %q: %s\n", cause.Section.Heading, cause.Section.Link())
		}
	}
}

func (r report) row(label, text string) {
	fmt.Fprintf(r.out, "  %-9s %s\n", label, text)
}

// evidence prints what led up to a failure, and the exchange that went wrong.
func (r report) evidence(f *Failure) {
	if len(f.history) > 0 || f.sent != "" || f.comparison != nil {
		fmt.Fprintln(r.out)
	}
	label := "earlier"
	for _, e := range f.history {
		r.row(label, e.String())
		label = ""
	}
	if f.command != nil {
		r.row("command", spell(f.command))
	}
	if f.sent != "" {
		r.row("sent", excerpt(f.sent, 0, shownBytes))
	}
	if f.how != "" {
		r.row("", "("+f.how+")")
	}
	if f.comparison != nil {
		r.compare(*f.comparison)
	}
}

// compare prints both sides from the same offset, so that they line up.
func (r report) compare(c comparison) {
	from := 0
	if c.wrongAt != unmarked {
		// Back up from the wrong byte, by half a line at most.
		from = c.wrongAt
		for from > 0 && len(escape(c.got[from-1:c.wrongAt])) <= shownBytes/2 {
			from--
		}
	}
	switch w := c.want; {
	case w.about == "":
		r.row("expected", excerpt(w.start, from, shownBytes))
	case len(w.start) <= 1 || from > 0:
		r.row("expected", "("+printable(w.about)+")")
	default:
		r.row("expected", escape(w.start)+"... ("+printable(w.about)+")")
	}
	if c.got == "" {
		r.row("received", "(nothing)")
		return
	}
	r.row("received", excerpt(c.got, from, shownBytes))
	if c.wrongAt != unmarked {
		what := "wrong"
		if c.wrongAt == len(c.got) {
			what = "missing"
		}
		indent := strings.Repeat(" ", len(excerpt(c.got[:c.wrongAt], from, shownBytes)))
		r.row("", indent+r.paint(red, fmt.Sprintf("^ first %s byte, at offset %d", what, c.wrongAt)))
	}
}

func (e event) String() string {
	const short = shownBytes / 3
	switch {
	case e.note != "":
		return e.note
	case e.command != nil:
		return spell(e.command) + "  ->  " + excerpt(e.received, 0, short)
	}
	return excerpt(e.sent, 0, short) + "  ->  " + excerpt(e.received, 0, short)
}
