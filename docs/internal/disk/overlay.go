package disk

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/tree"
)

//go:embed recorder/recorder.go
var recorderSource string

// recorderName is the recorder's directory in the module, and the name of its import.
const recorderName = "redigorecorder"

// redirected maps the names that the recorder takes over to its own, by package name.
var redirected = map[string]string{
	"os.File": "File", "os.Stdin": "Stdin", "os.Stdout": "Stdout", "os.Stderr": "Stderr",
	"os.Open": "Open", "os.OpenFile": "OpenFile", "os.Create": "Create", "os.CreateTemp": "CreateTemp",
	"os.WriteFile": "WriteFile", "os.Truncate": "Truncate", "os.Rename": "Rename", "os.Remove": "Remove",
	"unix.Fsync": "Fsync", "unix.Fdatasync": "Fsync", "unix.Rename": "Rename",
	"syscall.Fsync": "Fsync", "syscall.Fdatasync": "Fsync", "syscall.Rename": "Rename",
}

// unseen lists ways to change files that would pass the recorder by.
var unseen = []string{
	"os.OpenRoot", "os.Link", "os.RemoveAll", "ioutil.WriteFile", "ioutil.TempFile",
	"unix.Open", "unix.Openat", "unix.Renameat", "unix.Pwrite", "unix.Ftruncate", "unix.Mmap", "unix.F_FULLFSYNC",
	"syscall.Open", "syscall.Pwrite", "syscall.Ftruncate", "syscall.Mmap", "syscall.F_FULLFSYNC",
}

// Overlay writes to scratch what "go build -overlay" needs in order to build the
// module in dir with the recorder, and returns the flag's value. It changes nothing in
// dir. Every line keeps its number, so that a stack trace still points at the source.
//
// An error says why the module's file operations cannot be recorded.
func Overlay(dir, scratch string) (string, error) {
	root, module, sources, err := listSources(dir)
	if err != nil {
		return "", err
	}
	contents := map[string]string{filepath.Join(root, recorderName, "recorder.go"): recorderSource}
	for _, source := range sources {
		text, err := redirect(source, module+"/"+recorderName)
		if err != nil {
			return "", err
		}
		if text != "" {
			contents[source] = text
		}
	}
	replace := map[string]string{}
	for source, text := range contents {
		replace[source] = filepath.Join(scratch, fmt.Sprintf("overlay%d.go", len(replace)))
		if err := os.WriteFile(replace[source], []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	encoded, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, encoded, 0o600)
}

// listSources returns a module's directory and path, and its files that go into the program.
func listSources(dir string) (root, module string, sources []string, err error) {
	const format = `{{if and .Module .Module.Main}}{{range .GoFiles}}` +
		`{{$.Module.Dir}}{{"\t"}}{{$.Module.Path}}{{"\t"}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	out, err := tree.Go(dir, "list", "-deps", "-f", format, ".").Output()
	if err != nil {
		return "", "", nil, fmt.Errorf("go list: %w", err)
	}
	for line := range strings.SplitSeq(string(out), "\n") {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			root, module, sources = fields[0], fields[1], append(sources, fields[2])
		}
	}
	if len(sources) == 0 {
		return "", "", nil, errors.New("it has no Go files")
	}
	return root, module, sources, nil
}

// redirect returns a file's text with the recorder in place of package os, or "" if
// the file needs no change.
func redirect(source, recorderPath string) (string, error) {
	text, err := os.ReadFile(source)
	if err != nil {
		return "", err
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, source, text, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	offset := func(p token.Pos) int { return positions.File(p).Offset(p) }

	var out, keep strings.Builder
	done := offset(file.Name.End())
	fmt.Fprintf(&out, "%s; import %s %q", text[:done], recorderName, recorderPath)
	for _, use := range qualifiedNames(file) {
		if slices.Contains(unseen, use.name) {
			return "", fmt.Errorf("%s uses %s, which the checker cannot record", filepath.Base(source), use.name)
		}
		if ours, ok := redirected[use.name]; ok {
			fmt.Fprintf(&out, "%s%s.%s", text[done:offset(use.Pos())], recorderName, ours)
			done = offset(use.End())
			fmt.Fprintf(&keep, "\nvar _ = %s.Getpid", use.X) // or its import might be unused now
		}
	}
	if keep.Len() == 0 {
		return "", nil
	}
	return out.String() + string(text[done:]) + keep.String() + "\n", nil
}

// qualifiedName is an expression such as os.Open.
type qualifiedName struct {
	*ast.SelectorExpr
	name string // with the package's own name, whatever the file calls it
}

// qualifiedNames returns a file's uses of imported names, in order.
func qualifiedNames(file *ast.File) (uses []qualifiedName) {
	packages := map[string]string{}
	for _, spec := range file.Imports {
		importPath, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		name := path.Base(importPath)
		if spec.Name != nil {
			packages[spec.Name.Name] = name
		} else {
			packages[name] = name
		}
	}
	for node := range ast.Preorder(file) {
		selector, ok := node.(*ast.SelectorExpr)
		if !ok {
			continue
		}
		if x, ok := selector.X.(*ast.Ident); ok && packages[x.Name] != "" {
			uses = append(uses, qualifiedName{selector, packages[x.Name] + "." + selector.Sel.Name})
		}
	}
	return uses
}
