// Package speed measures parnes and its peers in one run, and reports ratios,
// which carry over to other machines better than times do.
package speed

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

// A group measures related rows of the table.
type group struct {
	name    string
	measure func(*bench) error
}

// groups is in the order of measurement. Memory comes first, since a child inherits
// the peak of this process.
var groups = []group{
	{"memory", (*bench).memory},
	{"default", setBesideRelease("parnes")},
	{"tv", setBesideRelease("tv")},
	{"nonlocal", setBesideRelease("nonlocal")},
	{"large", (*bench).large},
	{"bart", (*bench).besideBART},
	{"mri", (*bench).mri},
	{"snapshot", (*bench).snapshot},
	{"scipy", (*bench).besideSciPy},
	{"iteration", (*bench).iteration},
	{"bandwidth", (*bench).bandwidth},
	{"allocations", (*bench).allocations},
	{"fftw", (*bench).besideFFTW},
	{"libraries", (*bench).besideLibraries},
	{"purego", (*bench).pureGo},
}

// A bench is the state of one run.
type bench struct {
	ctx    context.Context
	groups []group
	json   bool
	cpu    bool
	set11  string
	python string
	budget time.Duration

	dir   string // for temporary files
	table *table

	built    sync.Once // the parnes command
	buildErr error
}

// Main runs the speedbench command and returns its exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	b, err := parse(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		return 2
	}
	if b.dir, err = os.MkdirTemp("", "speedbench"); err != nil {
		fmt.Fprintln(stderr, "speedbench:", err)
		return 1
	}
	defer func() { _ = os.RemoveAll(b.dir) }()

	b.ctx, b.table = ctx, newTable(stdout, b.json)
	code := 0
	for _, g := range b.groups {
		err := g.measure(b)
		if ctx.Err() != nil {
			return 130
		}
		if err = errors.Join(err, b.table.err); err != nil {
			fmt.Fprintf(stderr, "speedbench: %s: %v\n", g.name, err)
			code = 1
		}
	}
	return code
}

// parse reads the flags, and reports any mistake on stderr.
func parse(args []string, stderr io.Writer) (*bench, error) {
	b := &bench{groups: groups}
	flags := flag.NewFlagSet("speedbench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Func("rows", "`groups` of rows to measure, separated by commas (default "+groupNames()+")", b.choose)
	flags.BoolVar(&b.json, "json", false, "write a JSON object a row instead of a Markdown table")
	flags.BoolVar(&b.cpu, "cpu", false, "count a process's processor time, which a busy machine disturbs less")
	flags.StringVar(&b.set11, "set11", "../shared/data/set11", "`folder` of grey images to recover")
	flags.StringVar(&b.python, "python", "/usr/bin/python3", "`program` that can import SciPy")
	flags.DurationVar(&b.budget, "time", time.Second, "how long to repeat each short measurement")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 {
		err := fmt.Errorf("unexpected argument %q; choose rows with --rows", flags.Arg(0))
		fmt.Fprintln(stderr, err)
		return nil, err
	}
	return b, nil
}

func (b *bench) choose(list string) error {
	names := strings.Split(list, ",")
	for _, name := range names {
		if !slices.ContainsFunc(groups, func(g group) bool { return g.name == name }) {
			return fmt.Errorf("no group %q; use some of %s", name, groupNames())
		}
	}
	b.groups = slices.DeleteFunc(slices.Clone(groups), func(g group) bool { return !slices.Contains(names, g.name) })
	return nil
}

func groupNames() string {
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	return strings.Join(names, ",")
}
