package set

import (
	"strconv"

	"example.com/redigo/internal/resp"
)

// maxDigits is the length of the longest integer, with its sign.
const maxDigits = 20

// Member is a member in the form in which its set keeps it: as text, or as the
// integer that the text spells. So integers pass from set to set without being spelt.
type Member struct {
	Text []byte // nil for an integer; a flag would make this too large for Go to keep in registers
	Int  int64
}

func textMember(text []byte) Member {
	if text == nil {
		text = []byte{}
	}
	return Member{Text: text}
}

// IsInt reports whether the member is in Int.
func (m Member) IsInt() bool { return m.Text == nil }

// integer returns the number of which m is the one usual spelling: not "07" or "+7".
func (m Member) integer() (int64, bool) {
	if m.IsInt() {
		return m.Int, true
	}
	return resp.ParseInt(m.Text)
}

// Spell returns m as text. For an integer, it appends that to room.
func (m Member) Spell(room []byte) []byte {
	if m.IsInt() {
		return strconv.AppendInt(room, m.Int, 10)
	}
	return m.Text
}
