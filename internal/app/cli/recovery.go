package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/methods"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/solver"
	"github.com/parnes-cs/parnes/wavelet"
)

// recoveryFlags say how images are recovered. In a sweep, methods is a list.
type recoveryFlags struct {
	methods []recover.Method
	given   recover.Options
}

// methodOptions are the flags that only some methods use, each with the way to withhold it.
var methodOptions = []struct {
	flag  method.Option
	clear func(*recover.Options)
}{
	{method.TakesMaxIter, func(o *recover.Options) { o.MaxIter = 0 }},
	{method.TakesShifts, func(o *recover.Options) { o.Shifts = 0 }},
	{method.TakesSigma, func(o *recover.Options) { o.Sigma = recover.Sigma{} }},
	{method.TakesSolver, func(o *recover.Options) { o.Solver = "" }},
	{method.TakesTimeout, func(o *recover.Options) { o.Timeout = 0 }},
	{method.TakesTol, func(o *recover.Options) { o.Tol = 0 }},
	{method.TakesWavelet, func(o *recover.Options) { o.Wavelet = "" }},
}

// methodGuide says in a line which method to choose.
func methodGuide() string {
	var lines []string
	for _, m := range methods.All() {
		lines = append(lines, m.Name+" "+m.Summary)
	}
	return strings.Join(lines, "; ")
}

func (f *recoveryFlags) register(cmd *cobra.Command, sweep bool) {
	f.methods = []recover.Method{recover.PARNES}
	name, usage := "method", "recover by this `METHOD`: %s"
	if sweep {
		f.methods = append(f.methods, recover.TV, recover.Linear)
		name, usage = "methods", "recover by these `METHODS`, with commas (default parnes,tv,linear): %s"
	}
	listFlag(cmd, &f.methods, name, sweep, recover.ParseMethod, fmt.Sprintf(usage, methodGuide()))
	complete(cmd, name, recover.Methods())
	parsedFlag(cmd, &f.given.Wavelet, "wavelet", wavelet.ParseFamily,
		"give parnes this wavelet `FAMILY`, such as db4 or sym8 (default haar)")
	complete(cmd, "wavelet", wavelet.Families())
	parsedFlag(cmd, &f.given.Shifts, "shifts", parseCount, "average parnes over `N` shifted wavelet grids, not refine one")
	solvers := slices.Sorted(maps.Keys(ownSolvers))
	parsedFlag(cmd, &f.given.Solver, "solver", func(text string) (solver.Method, error) {
		algorithm, ok := ownSolvers[strings.ToLower(text)]
		if !ok {
			return "", fmt.Errorf("use one of %s", choices(solvers))
		} else if algorithm == solver.Tuned {
			return "", nil // the default, so that a rerun that states it finds its work
		}
		return algorithm, nil
	}, "give parnes the paper's own algorithm `NAME`: nesta-lasso, nesta-lasso-k or nesterov (default parnes, tuned)")
	complete(cmd, "solver", solvers)
	parsedFlag(cmd, &f.given.Sigma, "sigma", func(text string) (sigma recover.Sigma, err error) {
		if text == "" { // the library's spelling of the default
			return sigma, errors.New("give a number or auto")
		}
		err = sigma.UnmarshalText([]byte(text))
		return sigma, err
	}, "keep the residual's norm within `S`; auto estimates the noise (default from the recorded noise)")
	complete(cmd, "sigma", []string{"auto"})
	parsedFlag(cmd, &f.given.Tol, "tol", parsePositive,
		"relative tolerance `T` of the stopping test (default set by the method)")
	parsedFlag(cmd, &f.given.MaxIter, "max-iter", parseCount,
		"stop after `N` iterations (default set by the method)")
	parsedFlag(cmd, &f.given.Timeout, "timeout", parseTimeout, "keep the picture reached after this `TIME`, such as 30s")
	if !sweep {
		estimateFlag(cmd, &f.given.Estimate)
	}
}

// settings returns each method with the flags that it uses. A flag that none of
// them uses gets only a warning, so that a loop over methods can keep its flags.
func (f *recoveryFlags) settings(cmd *cobra.Command, c *console) ([]recover.Options, error) {
	for _, option := range methodOptions {
		users := methods.Names[recover.Method](func(m *method.Method) bool { return m.Uses(option.flag) })
		if err := refuseUnused(cmd, string(option.flag), users, "method", f.methods); err != nil {
			c.warnf("%v", err)
		}
	}
	all := slices.Repeat([]recover.Options{f.given}, len(f.methods))
	for i, name := range f.methods {
		all[i].Method = name
		for _, option := range methodOptions {
			if !methods.Lookup(name).Uses(option.flag) {
				option.clear(&all[i])
			}
		}
		if err := all[i].Validate(); err != nil {
			return nil, usageError{err}
		}
	}
	return all, nil
}
