package cli

import (
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

// solutionWriters write the columns of x, by the output's extension.
var solutionWriters = map[string]func(s *linearSystem, w io.Writer, x [][]float64) error{
	".npy": (*linearSystem).writeNPY,
	".csv": (*linearSystem).writeCSV,
}

func solutionFormat(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (s *linearSystem) writeNPY(w io.Writer, x [][]float64) error {
	shape := []int{s.n}
	if len(x) > 1 {
		shape = append(shape, len(x))
	}
	var rows []float64
	for j := range s.n {
		for _, column := range x {
			rows = append(rows, column[j])
		}
	}
	if !s.complex {
		return npy.Write(w, shape, npy.Float64, rows)
	}
	values := make([]complex128, len(rows))
	for i, re := range rows {
		values[i] = complex(re, x[i%len(x)][s.n+i/len(x)])
	}
	return npy.FromValues(shape, values).Write(w)
}

// writeCSV writes complex numbers as 1+2j, which NumPy and MATLAB both read.
func (s *linearSystem) writeCSV(w io.Writer, x [][]float64) error {
	table, row := csv.NewWriter(w), make([]string, len(x))
	for j := range s.n {
		for c, column := range x {
			if row[c] = strconv.FormatFloat(column[j], 'g', -1, 64); s.complex {
				row[c] += fmt.Sprintf("%+gj", column[s.n+j])
			}
		}
		if err := table.Write(row); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

// A solveResult is the JSON line of solve.
type solveResult struct {
	Input      string        `json:"input"`
	Output     string        `json:"output"`
	M          int           `json:"m"`
	N          int           `json:"n"`
	Solver     string        `json:"solver"`
	Status     solver.Status `json:"status"`
	Residual   float64       `json:"residual"`
	L1         float64       `json:"l1"`
	Gap        float64       `json:"gap"`
	Products   int           `json:"products"`
	Iterations int           `json:"iterations"`
	Seconds    float64       `json:"seconds"`
	Columns    int           `json:"columns"`
}

func (a *app) reportSolve(r solveResult, goal pareto.Goal) {
	emit(a, r)
	sides := ""
	if r.Columns > 1 {
		sides = fmt.Sprintf(", %d right-hand sides", r.Columns)
	}
	a.fieldf("problem", "%d×%d%s, %s %v", r.M, r.N, sides, goal.Form, goal.Value)
	a.fieldf("status", "%s (%s)", r.Status, r.Solver)
	a.fieldf("‖Ax − b‖₂", "%.8g", r.Residual)
	a.fieldf("‖x‖₁", "%.8g", r.L1)
	a.fieldf("duality gap", "%.2g", r.Gap)
	a.fieldf("work", "%s, %s, %.2f s",
		english.Plural(r.Products, "product", ""), english.Plural(r.Iterations, "iteration", ""), r.Seconds)
	a.fieldf("wrote", "%s", r.Output)
}

// shortfall says why a solve did not converge, and what to do.
func (f *solveFlags) shortfall(r solver.Result) string {
	switch r.Status {
	case solver.Infeasible:
		return fmt.Sprintf("no x has a residual within --sigma %v; %s holds the least-squares fit, whose residual is %.8g",
			f.goal.Value, f.output, r.Residual)
	case solver.Stalled:
		return f.solver + " stalled before x was proved optimal; try a larger --tol"
	default:
		return fmt.Sprintf("%s stopped at its %s before x was proved optimal; go on with --start %s and another output",
			f.solver, r.Status, f.output)
	}
}
