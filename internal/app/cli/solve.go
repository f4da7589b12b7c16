package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

type solveFlags struct {
	sigma, tau, lambda     float64
	goal                   pareto.Goal
	solver                 string
	output, weights, start string
	opts                   solver.Options
}

// ownSolvers are the values of --solver that package solver implements.
var ownSolvers = map[string]solver.Method{
	"parnes":        solver.Tuned,
	"nesta-lasso":   solver.NestaLasso,
	"nesta-lasso-k": solver.NestaLassoK,
	"nesterov":      solver.Nesterov,
}

func (a *app) solveCommand() *cobra.Command {
	f := solveFlags{solver: "parnes", opts: solver.Options{MaxIter: pareto.DefaultMaxIter}}
	cmd := &cobra.Command{
		Use:   "solve MATRIX VECTOR (--sigma S | --tau T | --lambda L) -o X.npy",
		Short: "Find a sparse x with Ax near b",
		Long: `solve finds a sparse x for a matrix A and a vector b. One flag picks the problem:

  --sigma S    minimise ‖x‖₁ subject to ‖Ax − b‖₂ ≤ S  (0 is basis pursuit)
  --tau T      minimise ‖Ax − b‖₂ subject to ‖x‖₁ ≤ T
  --lambda L   minimise ½‖Ax − b‖₂² + L‖x‖₁

Arrays are NPY, NPZ, MATLAB or CSV files. FILE:NAME picks a variable or a column.
The status is "converged" only if a duality gap proves x optimal to within --tol.

Solvers:
  parnes        the default
  nesta-lasso   PARNES as published, with a fixed step; not for --lambda
  nesta-lasso-k, nesterov
                the same, with a new prox-centre every K steps, or never
  ` + strings.Join(rivalNames()[:7], ", ") + ",\n  " + strings.Join(rivalNames()[7:], ", ") + `
                the paper's rivals, for comparison; each takes all three problems`,
		Example: `  parnes solve A.npy b.npy --sigma 0.1 -o x.npy
  parnes solve data.mat:A data.mat:b --lambda 0.5 --non-negative -o x.npy
  parnes solve A.csv b.csv --tau 12 --solver spgl1 --json -o x.npy`,
		Args: arguments("MATRIX", "VECTOR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd.Flags()); err != nil {
				return err
			}
			if err := a.solve(cmd.Context(), &f, args[0], args[1]); err != nil {
				return a.failed(args[0], err)
			}
			return nil
		},
	}
	set := cmd.Flags()
	set.StringVarP(&f.output, "output", "o", "", "write x to this .npy `FILE`")
	set.Float64Var(&f.sigma, "sigma", 0, "bound the residual's norm by `S`")
	set.Float64Var(&f.tau, "tau", 0, "bound ‖x‖₁ by `T`")
	set.Float64Var(&f.lambda, "lambda", 0, "penalise ‖x‖₁ by `L`")
	parsedFlag(cmd, &f.solver, "solver", func(text string) (string, error) { return strings.ToLower(text), nil }, "the solver's `NAME` (default parnes)")
	set.StringVar(&f.weights, "weights", "", "a `FILE` of positive weights w, which turn ‖x‖₁ into Σ wᵢ|xᵢ|")
	set.BoolVar(&f.opts.NonNegative, "non-negative", false, "keep x ≥ 0")
	set.StringVar(&f.start, "start", "", "start from the x in this `FILE`")
	set.Float64Var(&f.opts.Tol, "tol", pareto.DefaultTol, "the relative `TOLERANCE` of the duality gap and of S")
	parsedFlag(cmd, &f.opts.MaxIter, "max-iter", parseCount, fmt.Sprintf("stop after `N` iterations (default %d)", pareto.DefaultMaxIter))
	parsedFlag(cmd, &f.opts.Timeout, "timeout", parseTimeout, "stop after this `TIME`, such as 30s")
	set.Float64Var(&f.opts.Lipschitz, "lipschitz", 0, "the `CONSTANT` L of the published solvers, whose step is 1/L (default ‖A‖²)")
	set.IntVar(&f.opts.K, "restart-every", 0, "the `K` of nesta-lasso-k (default 20)")
	return cmd
}

func rivalNames() []string {
	var names []string
	for _, method := range rival.Methods() {
		names = append(names, method.Name)
	}
	return names
}

func (f *solveFlags) check(set *pflag.FlagSet) error {
	goals := slices.DeleteFunc(
		[]pareto.Goal{{Form: pareto.Sigma, Value: f.sigma}, {Form: pareto.Tau, Value: f.tau}, {Form: pareto.Lambda, Value: f.lambda}},
		func(g pareto.Goal) bool { return !set.Changed(string(g.Form)) })
	if len(goals) != 1 {
		return usagef("give exactly one of --sigma, --tau and --lambda; --sigma 0 asks for Ax = b")
	}
	f.goal = goals[0]
	switch {
	case !(f.goal.Value >= 0) || math.IsInf(f.goal.Value, 0):
		return usagef("--%s %v: give a finite number that is not negative", f.goal.Form, f.goal.Value)
	case f.goal == pareto.Goal{Form: pareto.Lambda}:
		return usagef("--lambda 0: give a positive penalty; --sigma 0 is the limit as it vanishes")
	case !(f.opts.Tol > 0 && f.opts.Tol < 1):
		return usagef("--tol %v: give a number between 0 and 1", f.opts.Tol)
	case f.output == "":
		return usagef("solve needs a file for x: add -o x.npy")
	case !strings.EqualFold(filepath.Ext(f.output), ".npy"):
		return usagef("-o %s: x is written as a NumPy array, so end the name in .npy", f.output)
	}
	return f.checkSolver(set)
}

func (f *solveFlags) checkSolver(set *pflag.FlagSet) error {
	method, own := ownSolvers[f.solver]
	f.opts.Method = method
	published := own && method != solver.Tuned
	switch {
	case !own && !slices.Contains(rivalNames(), f.solver):
		return usagef("--solver %s: the solvers are %s", f.solver, strings.Join(append(slices.Sorted(maps.Keys(ownSolvers)), rivalNames()...), ", "))
	case published && f.goal.Form == pareto.Lambda:
		return usagef("--solver %s takes --sigma or --tau, as in the paper; parnes takes --lambda too", f.solver)
	case set.Changed("lipschitz") && !published:
		return usagef("--lipschitz is for --solver nesta-lasso, nesta-lasso-k or nesterov; %s finds its own step", f.solver)
	case set.Changed("lipschitz") && (!(f.opts.Lipschitz > 0) || math.IsInf(f.opts.Lipschitz, 0)):
		return usagef("--lipschitz %v: give a finite, positive number", f.opts.Lipschitz)
	case set.Changed("restart-every") && (method != solver.NestaLassoK || f.opts.K < 1):
		return usagef("--restart-every takes a positive number of steps, with --solver nesta-lasso-k")
	}
	return nil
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
}

func (a *app) solve(ctx context.Context, f *solveFlags, matrix, vector string) error {
	err := checkOutput(f.output, arrayfile.File(matrix), arrayfile.File(vector), arrayfile.File(f.weights), arrayfile.File(f.start))
	if err != nil {
		return err
	}
	operator, b, err := a.readSystem(f, matrix, vector)
	if err != nil {
		return err
	}
	began := time.Now()
	x, err := f.run(ctx, operator, b)
	if err != nil {
		return fmt.Errorf("%s: %w", matrix, err)
	}
	r := solveResult{
		Input: matrix, Output: f.output, M: len(b), N: len(x.X), Solver: f.solver, Status: x.Status, Residual: x.Residual,
		L1: x.L1, Gap: x.Gap, Products: x.Products, Iterations: x.Iterations, Seconds: time.Since(began).Seconds(),
	}
	err = atomicfile.Write(f.output, func(w io.Writer) error { return npy.Write(w, []int{r.N}, npy.Float64, x.X) })
	if err != nil {
		return err
	}
	a.reportSolve(r, f.goal)
	return nil
}

func (f *solveFlags) run(ctx context.Context, a solver.Operator, b []float64) (solver.Result, error) {
	if method, ok := rival.Lookup(f.solver); ok {
		return method.Solve(ctx, a, b, f.goal, rival.Options{
			Tol: f.opts.Tol, MaxIter: f.opts.MaxIter, Timeout: f.opts.Timeout,
			Start: f.opts.Start, Weights: f.opts.Weights, NonNegative: f.opts.NonNegative,
		})
	}
	switch f.goal.Form {
	case pareto.Sigma:
		return solver.BPDN(ctx, a, b, f.goal.Value, f.opts)
	case pareto.Tau:
		return solver.Lasso(ctx, a, b, f.goal.Value, f.opts)
	}
	return solver.Penalised(ctx, a, b, f.goal.Value, f.opts)
}

func (a *app) reportSolve(r solveResult, goal pareto.Goal) {
	emit(a, r)
	a.fieldf("problem", "%d×%d, %s %v", r.M, r.N, goal.Form, goal.Value)
	a.fieldf("status", "%s (%s)", r.Status, r.Solver)
	a.fieldf("‖Ax − b‖₂", "%.8g", r.Residual)
	a.fieldf("‖x‖₁", "%.8g", r.L1)
	a.fieldf("duality gap", "%.2g", r.Gap)
	a.fieldf("work", "%s, %s, %.2f s", english.Plural(r.Products, "product", ""), english.Plural(r.Iterations, "iteration", ""), r.Seconds)
	a.fieldf("wrote", "%s", r.Output)
	switch r.Status {
	case solver.Converged:
	case solver.Infeasible:
		a.warnf("no x has a residual within --sigma %v; %s holds the least-squares fit, whose residual is %.8g", goal.Value, r.Output, r.Residual)
	case solver.Stalled:
		a.warnf("%s stalled before x was proved optimal; try a larger --tol", r.Solver)
	default:
		a.warnf("%s stopped at its %s before x was proved optimal; go on with --start %s and another output", r.Solver, r.Status, r.Output)
	}
}
