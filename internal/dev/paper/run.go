package paper

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
)

// The sides of the square that holds the n unknowns.
const (
	FullSide  = 512 // the paper's n = 262,144
	QuickSide = 64
)

// A Plan says which cells to measure.
type Plan struct {
	Tables []Table
	// Solvers are the rows; nil means all.
	Solvers []string
	// Side is FullSide or QuickSide. The prox-centre table has one size.
	Side int
	// Seeds is the number of problems behind a median. The accuracy table
	// uses the first, and the image tables have a column for each of five.
	Seeds int
	// Jobs is the number of solves at a time. It changes no result.
	Jobs int
}

// A cell is one solver's runs on a column's problems.
type cell struct {
	column
	solver    string
	instances []func() (instance, error)
	outcomes  []map[Table]outcome
	finished  chan error
}

// Run measures the plan's cells, and hands each to report as soon as those
// before it are done. One run of a solver serves every table on its problem.
func Run(ctx context.Context, plan Plan, report func(Record) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	cells := plan.cells(ctx)
	workers.Go(func() { measure(ctx, cells, plan.Jobs) })
	for _, c := range cells {
		for range c.outcomes {
			if err := <-c.finished; err != nil {
				return fmt.Errorf("table %s, %s: %w", c.tables[0], c.solver, err)
			}
		}
		for _, table := range c.tables {
			if err := report(c.record(table, c.solver, c.outcomes)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (plan Plan) cells(ctx context.Context) []*cell {
	var cells []*cell
	for _, c := range columns(plan.Side, plan.Seeds) {
		c.tables = slices.DeleteFunc(c.tables, func(t Table) bool { return !slices.Contains(plan.Tables, t) })
		if len(c.tables) == 0 {
			continue
		}
		if c.tables[0] == Accuracy {
			c.seeds = 1
		}
		instances := make([]func() (instance, error), c.seeds)
		for i := range instances {
			instances[i] = sync.OnceValues(func() (instance, error) { return c.draw(ctx, uint64(i+1)) })
		}
		for _, name := range Solvers(c.tables[0]) {
			if plan.Solvers == nil || slices.Contains(plan.Solvers, name) {
				cells = append(cells, &cell{
					column: c, solver: name, instances: instances,
					outcomes: make([]map[Table]outcome, c.seeds), finished: make(chan error, c.seeds),
				})
			}
		}
	}
	return cells
}

// measure sends one error or nil to each cell for each of its seeds.
func measure(ctx context.Context, cells []*cell, jobs int) {
	var group errgroup.Group
	group.SetLimit(jobs)
	for _, c := range cells {
		for seed := range c.instances {
			group.Go(func() error {
				c.finished <- c.run(ctx, seed)
				return nil
			})
		}
	}
	_ = group.Wait()
}

func (c *cell) run(ctx context.Context, seed int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	instance, err := c.instances[seed]()
	if err != nil {
		return err
	}
	tables := c.tables
	if seed > 0 {
		tables = slices.DeleteFunc(slices.Clone(tables), func(t Table) bool { return t == Accuracy })
	}
	c.outcomes[seed], err = instance.race(ctx, c.solver, tables)
	return err
}
