package scaffold

import (
	_ "embed"
	"fmt"
	"maps"
	"path"
	"regexp"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

//go:embed watchdog/watchdog.go
var watchdogSource string

const (
	watchdogPath = "internal/watchdog/watchdog.go"
	watchdogFile = "a_watchdog_test.go"
)

const watchdogImport = `package %s

import _ "%s/internal/watchdog" // stops a test that would never end
`

var uneditedWatchdogImport = regexp.MustCompile("^" + withBlanks(watchdogImport) + "$")

// WithWatchdog returns a module in which no test can hang: it adds package
// watchdog, and imports it into the tests of every package.
func WithWatchdog(files tree.Tree) tree.Tree {
	watched := tree.Tree{watchdogPath: watchdogSource}
	for _, file := range files.Paths() {
		name := packageClause.FindStringSubmatch(files[file])
		if name != nil && strings.HasSuffix(file, "_test.go") && !strings.Contains(file, "testdata/") {
			watched[path.Join(path.Dir(file), watchdogFile)] = fmt.Sprintf(watchdogImport, name[1], gosource.ModulePath(files["go.mod"]))
		}
	}
	maps.Copy(watched, files)
	return watched
}
