package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/parnes-cs/parnes/internal/app/report"
)

// A flagGroup is the heading of some flags in the help.
type flagGroup string

// The groups that the commands' flags fall into.
const (
	mainFlags      flagGroup = "Flags"
	measuringFlags flagGroup = "Measuring"
	readingFlags   flagGroup = "Readings"
	problemFlags   flagGroup = "Problem"
	solvingFlags   flagGroup = "Solving"
	limitFlags     flagGroup = "Limits"
	clusterGroup   flagGroup = "Cluster"
)

// flagGroups lists the groups in the order of the help, each with the flags that open
// it. Any other flag joins the group of the flag that was registered before it.
var flagGroups = []struct {
	flagGroup
	openers []string
}{
	{mainFlags, []string{"output", "format", "peak", "target-psnr", "estimate", "complex", "help"}},
	{problemFlags, []string{"solve sigma", "weights"}},
	{readingFlags, []string{"dark", "column", "monitor"}},
	{measuringFlags, []string{"size", "ratio", "sensing", "order", "rows", "coils", "masks"}},
	{solvingFlags, []string{"method", "methods", "solver", "start", "tol"}},
	{limitFlags, []string{"max-pixels", "memory"}},
	{clusterGroup, []string{"cluster"}},
}

// flagsOf returns the flags of a command that are in a group.
func flagsOf(cmd *cobra.Command, group flagGroup) (flags []*pflag.Flag) {
	current := mainFlags
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		for _, g := range flagGroups {
			if slices.Contains(g.openers, flag.Name) || slices.Contains(g.openers, cmd.Name()+" "+flag.Name) {
				current = g.flagGroup
			}
		}
		if current == group {
			flags = append(flags, flag)
		}
	})
	return flags
}

// groupedUsage returns cobra's template with the command's own flags under headings.
func groupedUsage(template string) string {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	return strings.Replace(template, "Flags:\n{{.LocalFlags.FlagUsages ", "{{groupedFlags . ", 1)
}

func groupedFlags(cmd *cobra.Command) string {
	width := report.TextWidth
	if columns, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && columns > width {
		width = columns
	}
	var sections []string
	for _, g := range flagGroups {
		set := pflag.NewFlagSet("", pflag.ContinueOnError)
		set.SortFlags = false
		for _, flag := range flagsOf(cmd, g.flagGroup) {
			set.AddFlag(flag)
		}
		if set.HasAvailableFlags() {
			sections = append(sections, string(g.flagGroup)+":\n"+set.FlagUsagesWrapped(width))
		}
	}
	return strings.Join(sections, "\n")
}
