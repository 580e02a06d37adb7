package check

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	shownBytes = 72 // of a request or a reply, in columns
	shownLines = 15 // of a program's output
	lineWidth  = 80
)

// escape spells any bytes in printable ASCII, as a Go string would.
func escape(bytes string) string {
	var text strings.Builder
	for _, b := range []byte(bytes) {
		if i := strings.IndexByte("\r\n\t\\", b); i >= 0 {
			text.WriteString(`\` + `rnt\`[i:i+1])
		} else if b < ' ' || b > '~' {
			fmt.Fprintf(&text, `\x%02x`, b)
		} else {
			text.WriteByte(b)
		}
	}
	return text.String()
}

// excerpt escapes bytes from an offset on, until it has filled about width
// columns, and marks what it leaves out.
func excerpt(bytes string, from, width int) string {
	text, i := "", from
	if from > 0 {
		text = "..."
	}
	for ; i < len(bytes) && len(text) < width; i++ {
		text += escape(bytes[i : i+1])
	}
	if i < len(bytes) {
		text += "... (" + size(len(bytes)) + ")"
	}
	return text
}

// spell writes a command as one would type it.
func spell(command []string) string {
	const shownArgs = 8
	var words []string
	for _, arg := range command[:min(len(command), shownArgs)] {
		text := excerpt(arg, 0, shownBytes/2)
		if text != arg || arg == "" || strings.Contains(arg, " ") {
			text = `"` + text + `"`
		}
		words = append(words, text)
	}
	if len(command) > shownArgs {
		words = append(words, "...")
	}
	return strings.Join(words, " ")
}

// printable keeps a line of a program's output from steering the terminal.
func printable(line string) string {
	const longest = 400
	var text strings.Builder
	for line != "" && text.Len() < longest {
		r, n := utf8.DecodeRuneInString(line)
		if r == '\t' || (r != utf8.RuneError && strconv.IsPrint(r)) {
			text.WriteRune(r)
		} else {
			text.WriteString(escape(line[:n]))
		}
		line = line[n:]
	}
	if line != "" {
		text.WriteString("...")
	}
	return text.String()
}

func firstLines(output string) string {
	lines := strings.Split(strings.TrimRight(output, "\n"), "\n")
	if len(lines) > shownLines {
		lines = append(lines[:shownLines], "...")
	}
	return strings.Join(lines, "\n")
}

// lastLines returns the end of output, or the start of a Go program's crash.
func lastLines(output string) string {
	if crash := crashIn(output); crash != "" {
		return firstLines(crash)
	}
	lines := strings.Split(strings.TrimRight(output, "\n"), "\n")
	return strings.Join(lines[max(len(lines)-shownLines, 0):], "\n")
}

func size(n int) string {
	if n == 1 {
		return "1 byte"
	}
	return strconv.Itoa(n) + " bytes"
}

// wrap breaks a paragraph into lines.
func wrap(paragraph string) string {
	var lines []string
	for word := range strings.FieldsSeq(paragraph) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= lineWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
