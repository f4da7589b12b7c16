package job

import "fmt"

// contain, when deferred, turns a panic into an error. It has a file of its own because
// package recover hides the builtin wherever it is imported.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error, please report it: %v", cause)
	}
}
