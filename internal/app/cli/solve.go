package cli

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

type solveFlags struct {
	sigma, tau, lambda             float64
	goal                           pareto.Goal
	solver                         string
	output, weights, groups, start string
	joint                          bool
	opts                           solver.Options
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
They may be complex, and a sparse matrix stays sparse. Each column of a table b is
solved alone, or with --joint all together, so that they share their nonzeros.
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
  parnes solve A.npz B.csv --sigma 0.1 --joint -o X.csv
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
	set.StringVarP(&f.output, "output", "o", "", "write x to this .npy or .csv `FILE`")
	set.Float64Var(&f.sigma, "sigma", 0, "bound the residual's norm by `S`")
	set.Float64Var(&f.tau, "tau", 0, "bound ‖x‖₁ by `T`")
	set.Float64Var(&f.lambda, "lambda", 0, "penalise ‖x‖₁ by `L`")
	parsedFlag(cmd, &f.solver, "solver", func(text string) (string, error) { return strings.ToLower(text), nil },
		"the solver's `NAME` (default parnes)")
	set.StringVar(&f.weights, "weights", "", "a `FILE` of positive weights w, which turn ‖x‖₁ into Σ wᵢ|xᵢ|")
	set.StringVar(&f.groups, "groups", "",
		"a `FILE` with a group number for each column of A; ‖x‖₁ then adds up the groups' lengths")
	set.BoolVar(&f.joint, "joint", false, "solve for all columns of b at once, with few nonzero rows in x")
	set.BoolVar(&f.opts.NonNegative, "non-negative", false, "keep x ≥ 0")
	set.StringVar(&f.start, "start", "", "start from the x in this `FILE`")
	set.Float64Var(&f.opts.Tol, "tol", pareto.DefaultTol, "the relative `TOLERANCE` of the duality gap and of S")
	parsedFlag(cmd, &f.opts.MaxIter, "max-iter", parseCount,
		fmt.Sprintf("stop after `N` iterations (default %d)", pareto.DefaultMaxIter))
	parsedFlag(cmd, &f.opts.Timeout, "timeout", parseTimeout, "stop after this `TIME`, such as 30s")
	set.Float64Var(&f.opts.Lipschitz, "lipschitz", 0,
		"the `CONSTANT` L of the published solvers, whose step is 1/L (default ‖A‖²)")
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
		[]pareto.Goal{
			{Form: pareto.Sigma, Value: f.sigma}, {Form: pareto.Tau, Value: f.tau}, {Form: pareto.Lambda, Value: f.lambda},
		},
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
	case solutionWriters[solutionFormat(f.output)] == nil:
		return usagef("-o %s: x is written as a NumPy array or a table, so end the name in .npy or .csv", f.output)
	}
	return f.checkSolver(set)
}

func (f *solveFlags) checkSolver(set *pflag.FlagSet) error {
	method, own := ownSolvers[f.solver]
	f.opts.Method = method
	published := own && method != solver.Tuned
	switch {
	case !own && !slices.Contains(rivalNames(), f.solver):
		return usagef("--solver %s: the solvers are %s",
			f.solver, strings.Join(append(slices.Sorted(maps.Keys(ownSolvers)), rivalNames()...), ", "))
	case !own && (f.joint || f.groups != ""):
		return usagef("--solver %s takes neither --groups nor --joint; use parnes", f.solver)
	case published && f.goal.Form == pareto.Lambda:
		return usagef("--solver %s takes --sigma or --tau, as in the paper; parnes takes --lambda too", f.solver)
	case set.Changed("lipschitz") && !published:
		return usagef("--lipschitz is for --solver nesta-lasso, nesta-lasso-k or nesterov; %s finds its own step",
			f.solver)
	case set.Changed("lipschitz") && (!(f.opts.Lipschitz > 0) || math.IsInf(f.opts.Lipschitz, 0)):
		return usagef("--lipschitz %v: give a finite, positive number", f.opts.Lipschitz)
	case set.Changed("restart-every") && (method != solver.NestaLassoK || f.opts.K < 1):
		return usagef("--restart-every takes a positive number of steps, with --solver nesta-lasso-k")
	}
	return nil
}
