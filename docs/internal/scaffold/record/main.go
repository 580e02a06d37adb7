// Record prints the fingerprints of the tests in this copy of the course, or in the
// one that its argument names. At each release, append them to ../released.txt.
package main

import (
	"fmt"
	"log"
	"os"

	"example.com/redigo/docs/internal/scaffold"
)

func main() {
	root := "."
	if len(os.Args) > 1 {
		root = os.Args[1]
	}
	lines, err := scaffold.Fingerprints(root)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(lines)
}
