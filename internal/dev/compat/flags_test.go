package compat

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
)

// flagsInHelp lists each spelling of a flag as "parnes COMMAND FLAG", with
// " VALUE" after those that take one.
func flagsInHelp(t *testing.T, command ...string) (flags []string) {
	help, _, _ := parnes(t, ".", append(command, "--help")...)
	prefix := strings.Join(append([]string{"parnes"}, command...), " ") + " "
	_, options, _ := strings.Cut(help, "\nFlags:")
	for _, match := range flagLine.FindAllStringSubmatch(options, -1) {
		value := ""
		if match[3] != "" {
			value = " VALUE"
		}
		if match[1] != "" {
			flags = append(flags, prefix+match[1]+value)
		}
		flags = append(flags, prefix+match[2]+value)
	}
	if len(command) == 0 {
		for _, match := range commandLine.FindAllStringSubmatch(help, -1) {
			flags = append(flags, flagsInHelp(t, match[1])...)
		}
	}
	return flags
}

func TestReleasedFlagsRemain(t *testing.T) {
	now := flagsInHelp(t)
	eachRelease(t, "flags.txt", func(t *testing.T, path string) {
		if *recordFrom != "" {
			writeLines(t, path, now)
		}
		for _, released := range readLines(t, path) {
			if !slices.Contains(now, released) {
				t.Errorf("%q is no longer in the help", released)
			}
		}
	})
}
