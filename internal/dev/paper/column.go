package paper

import (
	"context"
	"slices"

	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

// The rows that package solver fills: its default, PARNES as published, and
// the same with no prox-centre updates.
const (
	parnes     = "parnes"
	nestaLasso = string(solver.NestaLasso)
	nesterov   = string(solver.Nesterov)
)

// Solvers returns the rows of a table.
func Solvers(table Table) []string {
	if table == Prox {
		return []string{nesterov, nestaLasso, parnes}
	}
	names := []string{parnes, nestaLasso}
	for _, method := range rival.Methods() {
		names = append(names, method.Name)
	}
	return names
}

// An instance is a problem on which solvers can race.
type instance interface {
	race(ctx context.Context, name string, tables []Table) (map[Table]outcome, error)
}

// A column is a kind of problem, and a column of each table that uses it.
type column struct {
	tables []Table
	// index is the column's place in those tables, and label its part of a Record.
	index int
	label Record
	// seeds is the number of problems to draw.
	seeds int
	draw  func(ctx context.Context, seed uint64) (instance, error)
}

func columns(side, seeds int) []column {
	var all []column
	for i, n := range []int{256, 512, 1024} {
		all = append(all, column{
			tables: []Table{Prox}, index: i, label: Record{N: n}, seeds: seeds,
			draw: func(_ context.Context, seed uint64) (instance, error) { return newLasso(n, seed), nil },
		})
	}
	for i, db := range []int{20, 40, 60, 80, 100} {
		all = append(all, column{
			tables: []Table{Sparse, SparseObjective}, index: i, label: Record{N: side * side, DB: db}, seeds: seeds,
			draw: func(ctx context.Context, seed uint64) (instance, error) {
				return newYardstick(ctx, sparseProblem(side*side, db, seed)), nil
			},
		})
	}
	widest := &all[len(all)-1]
	widest.tables = append(widest.tables, Accuracy)
	return slices.Concat(all, imageColumns(Image, side, 1), imageColumns(ImageLowNoise, side, 0.1))
}

// imageColumns have one problem each: the paper's five runs are the seeds.
func imageColumns(table Table, side int, variance float64) []column {
	all := make([]column, 5)
	for i := range all {
		all[i] = column{
			tables: []Table{table}, index: i, label: Record{N: side * side, Run: i + 1}, seeds: 1,
			draw: func(ctx context.Context, _ uint64) (instance, error) {
				p, err := imageProblem(side, variance, uint64(i+1))
				return newYardstick(ctx, p), err
			},
		}
	}
	return all
}

// record sums up a solver's outcomes, one a seed, for one table.
func (c column) record(table Table, name string, outcomes []map[Table]outcome) Record {
	r := c.label
	r.Table, r.Solver = table, name
	method, _ := rival.Lookup(name)
	r.OwnRule = method.SelfStopping

	// Both forms of PARNES are set against the paper's.
	source, row := table, name
	if table != Prox && name == nestaLasso {
		row = parnes
	}
	if table == Accuracy {
		source, outcomes = Sparse, outcomes[:1]
		r.Errors, r.PublishedErrors = outcomes[0][table].errors, publishedErrors[row]
	}
	if counts, ok := publishedCounts[source][row]; ok {
		r.Published = counts[c.index]
	}
	for _, o := range outcomes {
		r.Trials = append(r.Trials, o[table].products)
	}
	r.Products = median(r.Trials)
	return r
}
