package command

import "strings"

// Why some commands of Redis and Valkey are missing.
const (
	noFieldDeadlines = "Redigo has no deadlines on hash fields"
	noFunctions      = "Redigo has no Functions"
)

// missing lists the commands of each feature that is left out on purpose.
var missing = map[string]string{
	noFieldDeadlines: "hexpire hexpireat hexpiretime hgetex hpersist hpexpire hpexpireat hpexpiretime hpttl hsetex httl",
	noFunctions:      "fcall fcall_ro function",

	"Redigo has no modules":      "module",
	"Redigo has no cluster mode": "asking cluster clusterscan trimslots",
	"Redigo has no vector sets":  "vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim",
	"Redigo has no arrays": "arcount ardel ardelrange arget argetrange argrep arinfo arinsert arlastitems arlen " +
		"armget armset arnext arop arring arscan arseek arset",
}

// whyMissing returns the reason why there is no command of this name, or "" if
// there is no special one.
func whyMissing(name []byte) string {
	for reason, names := range missing {
		if isAny(name, strings.Fields(names)...) {
			return reason
		}
	}
	return ""
}
