package config

// Reading redis.conf.
//
// A file that was written for Redis should work here too, so most directives that
// we lack are skipped with a warning. The harmless ones share one, so that the
// others stand out. But the server must never be less secure than its file says,
// or pass over data. So a missing directive that affects either is an error, and so
// is any unknown word.
//
// Any line may hold a password, even a line that we cannot parse. So a message
// never quotes the file, except for a directive's name that is on our own lists.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/redigo/internal/resp"
)

// maxFileSize is ten times Redis's own example, with all its comments.
const maxFileSize = 1 << 20

// Load changes the settings that a file in the syntax of redis.conf names. It
// returns a warning for each line that it could not apply in full, and one for all
// the harmless lines.
func (c *Config) Load(path string) (warnings []string, err error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return c.parse(path, data)
}

// readFile stops once it has read more than parse accepts.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileSize+1))
}

func (c *Config) parse(path string, data []byte) (warnings []string, err error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: the file is over 1 MB, too large for a configuration", path)
	}
	lines, err := splitLines(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	reader := fileReader{cfg: c, path: path}
	for i, line := range lines {
		if line.isComment() {
			continue
		}
		reader.place = fmt.Sprintf("%s:%d", path, i+1)
		if err := reader.readLine(line.text); err != nil {
			return nil, fmt.Errorf("%s: %w", reader.place, err)
		}
	}
	return reader.finish(), nil
}

// fileReader applies the lines of one file.
type fileReader struct {
	cfg   *Config
	path  string
	place string // the path and the number of the current line

	warnings      []string
	harmless      []string // the names of the lines that share a warning
	earlierPoints []SavePoint
	userPlace     string // of the user line, if there has been one
	userPasswords []PasswordHash
}

func (r *fileReader) readLine(text string) error {
	words, err := splitWords(text)
	if err != nil {
		return err
	}
	name := directiveName(words[0])
	setting, isSetting := r.cfg.Find(name)
	switch {
	case name == "user":
		return r.readUser(words[1:])
	case isSetting:
		return r.apply(setting, words[1:])
	case isHarmless(words):
		r.harmless = append(r.harmless, name)
	case riskOfIgnoring(name) != "":
		return fmt.Errorf("%s is not supported, and without it %s: remove the line to start anyway", name, riskOfIgnoring(name))
	case slices.Contains(noticeable, name):
		r.warn(r.place, name+" is not supported: ignored")
	default:
		return errors.New("the first word is no directive of Redigo, Redis 8.8 or Valkey 9.1: check its spelling, and that a space follows it")
	}
	return nil
}

// readUser keeps the user's passwords for the end, so that they win over requirepass.
func (r *fileReader) readUser(args []string) error {
	passwords, err := parseUser(args)
	if err != nil {
		return fmt.Errorf("user: %w", err)
	}
	if r.userPlace != "" {
		return errors.New("user: the default user is described twice")
	}
	r.userPlace, r.userPasswords = r.place, passwords
	return nil
}

// apply gives a setting the words that follow its name.
func (r *fileReader) apply(s Setting, args []string) error {
	_, severalWords := s.Value.(phrase)
	switch {
	case len(args) == 0:
		return fmt.Errorf("%s needs a value", s.Name)
	case len(args) > 1 && !severalWords:
		return fmt.Errorf("%s takes one value: quote one with spaces, and give a comment its own line", s.Name)
	}
	value, warning := adapt(s.Name, strings.Join(args, " "))
	r.warn(r.place, warning)
	if err := r.cfg.Set(s.Name, value); err != nil {
		return err
	}
	switch {
	case s.Name == "save":
		r.earlierPoints = r.cfg.AddSavePoints(r.earlierPoints)
	case s.Name == "port" && r.cfg.Port == 0:
		return errors.New("port 0 is not supported in a file, where it means no TCP at all: name a port, or use --port 0 for a free one")
	}
	return nil
}

// warn adds a warning, unless it is empty.
func (r *fileReader) warn(place, warning string) {
	if warning != "" {
		r.warnings = append(r.warnings, place+": "+warning)
	}
}

// finish applies what had to wait for the end of the file, and returns the warnings.
func (r *fileReader) finish() []string {
	if r.userPlace != "" {
		r.cfg.UserPasswords = r.userPasswords
		r.warn(r.userPlace, r.cfg.warnOfTwoPasswords())
	}
	if len(r.harmless) > 0 {
		r.warn(r.path, "ignored as harmless tuning: "+summarize(r.harmless))
	}
	return r.warnings
}

// summarize lists the first few names, and counts the rest.
func summarize(names []string) string {
	const shown = 3
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}

// splitWords returns the words of a line that is neither empty nor a comment.
func splitWords(line string) ([]string, error) {
	if strings.ContainsRune(line, utf8.RuneError) {
		return nil, errors.New(`the line is not UTF-8: save the file as UTF-8, or write bytes as "\xHH"`)
	}
	words, err := resp.SplitWords(line)
	if err != nil {
		return nil, errors.New("unbalanced quotes")
	}
	return words, nil
}
