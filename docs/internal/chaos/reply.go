package chaos

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/resp"
)

func isError(reply resp.Reply) bool {
	return reply.Kind == '-'
}

// code returns an error's first word, or "" for any other reply.
func code(reply resp.Reply) string {
	if !isError(reply) {
		return ""
	}
	word, _, _ := strings.Cut(reply.Text, " ")
	return word
}

// integer returns a reply's number, or 0.
func integer(reply resp.Reply) int64 {
	n, _ := strconv.ParseInt(reply.Text, 10, 64)
	return n
}

// item returns an element of a reply, or the zero Reply if there is none.
func item(reply resp.Reply, i int) resp.Reply {
	if i >= len(reply.Items) {
		return resp.Reply{}
	}
	return reply.Items[i]
}

func texts(replies []resp.Reply) (all []string) {
	for _, reply := range replies {
		all = append(all, reply.Text)
	}
	return all
}

// show writes a reply on one line, much as redis-cli does.
func show(reply resp.Reply) string {
	const mostItems = 12
	switch {
	case reply.Null():
		return "(nil)"
	case isError(reply):
		return "(error) " + plain(reply.Text)
	case reply.Kind == '+':
		return plain(reply.Text)
	case reply.Kind == ':':
		return "(integer) " + reply.Text
	case strings.IndexByte("*~%>", reply.Kind) < 0:
		return quote(reply.Text)
	}
	var shown []string
	for _, element := range reply.Items[:min(len(reply.Items), mostItems)] {
		shown = append(shown, show(element))
	}
	if len(reply.Items) > mostItems {
		shown = append(shown, "...")
	}
	return "[" + strings.Join(shown, ", ") + "]"
}

// codesThatMatter are the errors that clients tell apart. Other errors may have any words.
var codesThatMatter = []string{"WRONGTYPE", "EXECABORT", "NOGROUP", "BUSYGROUP"}

// agrees reports whether got is as good a reply to a step as the reference's.
func agrees(step Step, got, want resp.Reply) bool {
	if isError(want) {
		if step.spec != nil && (step.spec.family == filters || step.spec.family == sketches) {
			return isError(got)
		}
		return isError(got) && (code(got) == code(want) || !slices.Contains(codesThatMatter, code(want)))
	}
	switch {
	case step.spec != nil && step.spec.family == filters && want.Kind == '#':
		return got.Raw == want.Raw || got.Text == map[string]string{"t": "1", "f": "0"}[want.Text]
	case step.Name() == "BF.INFO" && want.Kind == '%':
		return item(got, len(got.Items)/2).Raw == item(want, 1).Raw
	case got.Kind != want.Kind || got.Null() != want.Null():
		return false
	case step.Name() == "DBSIZE": // it may count expired keys that are not deleted yet
		return integer(got) >= integer(want)
	case step.is(lifetime) && integer(want) >= 0:
		return integer(got) >= 0 && closeInTime(step.Name(), integer(got), integer(want))
	case step.is(numbers) && want.Items == nil && closeNumbers(got.Text, want.Text):
		return true
	}
	return got.Text == want.Text && slices.EqualFunc(inOrder(step, got), inOrder(step, want), func(a, b resp.Reply) bool {
		return agrees(step, a, b)
	})
}

func closeInTime(command string, a, b int64) bool {
	limit := int64(lifetimeStep / 2)
	if command == "TTL" {
		limit /= 1000
	}
	return max(a-b, b-a) < limit
}

// closeNumbers allows for the last digits of a position or a distance.
func closeNumbers(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return errX == nil && errY == nil && (x == y || math.Abs(x-y) < 0.001)
}

// inOrder returns a reply's elements, sorted if the server may choose their order.
// The pair of a member and its distance keeps its order, and so does SCAN's pair.
func inOrder(step Step, reply resp.Reply) []resp.Reply {
	mixed := slices.ContainsFunc(reply.Items, func(e resp.Reply) bool { return e.Kind != reply.Items[0].Kind })
	isHit := step.is(numbers) && item(reply, 0).Kind == '$'
	if !step.is(unordered) || mixed || isHit {
		return reply.Items
	}
	return slices.SortedFunc(slices.Values(reply.Items), func(a, b resp.Reply) int { return cmp.Compare(a.Raw, b.Raw) })
}

// plain keeps a line of the server's short and printable.
func plain(line string) string {
	const longest = 90
	quoted := strconv.QuoteToASCII(line[:min(len(line), longest)])
	return quoted[1 : len(quoted)-1]
}
