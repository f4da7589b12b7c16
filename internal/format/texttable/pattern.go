package texttable

import (
	"regexp"
	"sync"
)

// pattern compiles an expression on first use. All of them at once would add milliseconds
// to the start of every command.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
