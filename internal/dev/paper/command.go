package paper

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// flags are paperbench's command line.
type flags struct {
	tables, solvers, from []string
	size                  string
	seeds, jobs           int
	json                  bool
}

// Main runs paperbench with args, less the program's name, and returns the
// exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var f flags
	code := 2
	cmd := f.command()
	cmd.RunE = func(*cobra.Command, []string) error {
		plan, err := f.plan()
		if err != nil {
			return err
		}
		code = 1
		return f.run(ctx, plan, stdout, stderr)
	}
	cmd.SetArgs(append([]string{}, args...))
	cmd.SetOut(stdout)
	err := cmd.Execute()
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		code, err = 130, errors.New("interrupted")
	}
	fmt.Fprintln(stderr, "paperbench:", err)
	return code
}

func (f *flags) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paperbench",
		Short: "Repeat the experiments of the PARNES paper",
		Long: `paperbench counts the products with A and Aᵀ that each solver needs on the paper's
problems, and prints the paper's tables with the published figures in brackets.
The full size is a long run; --size quick is 64 times smaller.

Tables:  ` + join(Tables()) + "\nSolvers: " + join(solversOf(Tables())),
		Example: `  paperbench --size quick --seeds 1
  paperbench --table sparse --solver parnes --json
  paperbench --table image --json > image.jsonl && paperbench --from image.jsonl`,
		Args: cobra.NoArgs, SilenceErrors: true, SilenceUsage: true,
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringSliceVar(&f.tables, "table", nil, "the tables' `NAMES`, separated by commas (default all)")
	set.StringSliceVar(&f.solvers, "solver", nil, "the solvers' `NAMES`, separated by commas (default all)")
	set.StringVar(&f.size, "size", "full", "problem `SIZE`: full (n = 262144) or quick (n = 4096)")
	set.IntVar(&f.seeds, "seeds", 5, "give the median of `N` problems in the prox and sparse tables")
	set.IntVarP(&f.jobs, "jobs", "j", 0, "use at most `N` cores (default all)")
	set.BoolVar(&f.json, "json", false, "write each cell as a line of JSON, as it finishes")
	set.StringArrayVar(&f.from, "from", nil, "measure nothing: take the cells from this `FILE` of JSON lines (repeatable)")
	return cmd
}

func (f *flags) plan() (Plan, error) {
	plan := Plan{
		Solvers: f.solvers, Seeds: f.seeds, Jobs: f.jobs, Side: map[string]int{"full": FullSide, "quick": QuickSide}[f.size],
	}
	switch {
	case plan.Side == 0:
		return plan, fmt.Errorf("--size %q: use full or quick", f.size)
	case f.seeds < 1 || f.seeds > 1000:
		return plan, fmt.Errorf("--seeds %d: give a number from 1 to 1000", f.seeds)
	case f.jobs < 0:
		return plan, fmt.Errorf("--jobs %d: give a positive number of cores, or 0 for all", f.jobs)
	case f.jobs == 0:
		plan.Jobs = runtime.GOMAXPROCS(0)
	}
	for _, name := range f.tables {
		if !slices.Contains(Tables(), Table(name)) {
			return plan, fmt.Errorf("--table %q: the tables are %s", name, join(Tables()))
		}
		plan.Tables = append(plan.Tables, Table(name))
	}
	if plan.Tables == nil {
		plan.Tables = Tables()
	}
	for _, name := range f.solvers {
		if known := solversOf(plan.Tables); !slices.Contains(known, name) {
			return plan, fmt.Errorf("--solver %q: the rows are %s", name, join(known))
		}
	}
	return plan, nil
}

func (f *flags) run(ctx context.Context, plan Plan, stdout, stderr io.Writer) error {
	var records []Record
	report := func(r Record) error {
		if f.json {
			return json.NewEncoder(stdout).Encode(r)
		}
		if f.from == nil {
			first := r.entries()[0]
			fmt.Fprintf(stderr, "%s, %s, %s: %s\n", r.Table, r.Solver, first.heading, first.text)
		}
		records = append(records, r)
		return nil
	}
	var err error
	if f.from == nil {
		err = Run(ctx, plan, report)
	} else {
		err = replay(f.from, plan, report)
	}
	// After an interruption, the cells that were finished are still worth having.
	_, printErr := io.WriteString(stdout, Render(records))
	return errors.Join(err, printErr)
}

// replay reports the saved records that the plan asks for.
func replay(paths []string, plan Plan, report func(Record) error) error {
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		for i, line := range strings.Split(string(text), "\n") {
			if strings.TrimSpace(line) == "" {
				continue
			}
			var r Record
			if err := json.Unmarshal([]byte(line), &r); err != nil || len(r.Trials) == 0 {
				return fmt.Errorf("%s, line %d: not a line of paperbench --json", path, i+1)
			}
			if !plan.includes(r) {
				continue
			}
			if err := report(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (plan Plan) includes(r Record) bool {
	return slices.Contains(plan.Tables, r.Table) && (plan.Solvers == nil || slices.Contains(plan.Solvers, r.Solver))
}

func solversOf(tables []Table) []string {
	var names []string
	for _, table := range tables {
		for _, name := range Solvers(table) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func join[S ~string](names []S) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(names), "[]"), " ", ", ")
}
