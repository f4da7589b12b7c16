package cli

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"
)

// expandWildcards does for * and ? what a Unix shell does, and cmd and PowerShell
// leave to the program. An argument that names a file, or matches none, stays.
func expandWildcards(args []string) (expanded []string) {
	for _, arg := range args {
		matches := matchesOf(arg, runtime.GOOS == "windows")
		if len(matches) == 0 {
			matches = []string{arg}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

func matchesOf(arg string, anyCase bool) []string {
	if !strings.ContainsAny(arg, "*?") {
		return nil
	}
	if _, err := os.Lstat(arg); err == nil {
		return nil
	}
	volume := filepath.VolumeName(arg)
	parts := strings.Split(filepath.ToSlash(arg[len(volume):]), "/")
	for i, part := range parts {
		parts[i] = globOf(part, anyCase)
	}
	matches, _ := filepath.Glob(volume + filepath.FromSlash(strings.Join(parts, "/"))) // the error is for a bad pattern
	return slices.DeleteFunc(matches, func(match string) bool {
		return strings.HasPrefix(filepath.Base(match), ".") && !strings.HasPrefix(filepath.Base(arg), ".")
	})
}

// globOf returns the pattern for one name of a path. Brackets are ordinary
// characters, as they are in cmd.
func globOf(name string, anyCase bool) string {
	anyCase = anyCase && strings.ContainsAny(name, "*?")
	var glob strings.Builder
	for _, r := range name {
		switch {
		case r == '[':
			glob.WriteString("[[]")
		case anyCase && unicode.IsLetter(r):
			glob.WriteString("[" + string(unicode.ToLower(r)) + string(unicode.ToUpper(r)) + "]")
		default:
			glob.WriteRune(r)
		}
	}
	return glob.String()
}
