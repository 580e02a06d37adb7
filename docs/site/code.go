package main

import (
	"html"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
)

// highlight returns each line of code as HTML. Code in an unknown language is
// only escaped.
func highlight(language, code string) []string {
	code = strings.ReplaceAll(code, "\r\n", "\n")
	tokens := []chroma.Token{{Type: chroma.Text, Value: code}}
	if lexer := lexers.Get(language); lexer != nil {
		if found, err := chroma.Tokenise(chroma.Coalesce(lexer), &chroma.TokeniseOptions{State: "root"}, code); err == nil {
			tokens = found
		}
	}
	lines := []string{""}
	for _, token := range tokens {
		for i, part := range strings.Split(token.Value, "\n") {
			if i > 0 {
				lines = append(lines, "")
			}
			lines[len(lines)-1] += span(tokenClass(token.Type), part)
		}
	}
	if last := len(lines) - 1; lines[last] == "" {
		return lines[:last]
	}
	return lines
}

// tokenClass folds Chroma's many kinds of token into the few that have a colour.
func tokenClass(t chroma.TokenType) string {
	switch {
	case t == chroma.GenericInserted:
		return "added"
	case t == chroma.GenericDeleted:
		return "removed"
	case t.InCategory(chroma.Comment), t == chroma.GenericSubheading:
		return "comment"
	case t == chroma.KeywordType, t == chroma.KeywordConstant, t.InSubCategory(chroma.LiteralNumber):
		return "value"
	case t.InCategory(chroma.Keyword), t == chroma.NameTag:
		return "keyword"
	case t.InSubCategory(chroma.LiteralString):
		return "string"
	case t == chroma.NameFunction:
		return "function"
	}
	return ""
}

func span(class, text string) string {
	if class == "" || text == "" {
		return html.EscapeString(text)
	}
	return `<span class="` + class + `">` + html.EscapeString(text) + "</span>"
}
