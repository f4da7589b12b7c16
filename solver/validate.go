package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// maxScale bounds the data, so that their squares neither overflow nor vanish.
const maxScale = 1e100

func validate(a Operator, b []float64, goal pareto.Goal, opts Options) error {
	m, n, err := dims(a)
	if err != nil {
		return err
	}
	if err := checkVector("b", b, m, "rows"); err != nil {
		return err
	}
	if top := vec.NormInf(b); top > maxScale || top != 0 && top < 1/maxScale {
		return fmt.Errorf("solver: b reaches %g: rescale it to between %g and %g", top, 1/maxScale, maxScale)
	}
	if err := checkNumber(string(goal.Form), goal.Value); err != nil {
		return err
	}
	if goal.Form == pareto.Lambda && goal.Value == 0 {
		return errors.New("solver: lambda must be positive; BasisPursuit gives the limit as it falls to 0")
	}
	return errors.Join(opts.checkNumbers(), opts.checkVectors(n, layoutOf(a)), opts.checkMethod(goal.Form))
}

func (o Options) checkNumbers() error {
	return errors.Join(
		checkNumber("Tol", o.Tol), checkNumber("GapTol", o.GapTol), checkNumber("Lipschitz", o.Lipschitz),
		checkNumber("MaxIter", float64(o.MaxIter)), checkNumber("K", float64(o.K)),
		checkNumber("Timeout", o.Timeout.Seconds()))
}

func (o Options) checkVectors(n int, l layout) error {
	if o.Start != nil {
		if err := checkVector("Start", o.Start, n, "columns"); err != nil {
			return err
		}
	}
	if o.NonNegative && l.complex {
		return errors.New("solver: NonNegative is set, but complex numbers have no sign")
	}
	count, unit := n/l.parts, "columns"
	if o.Groups != nil {
		if len(o.Groups) != count {
			return fmt.Errorf("solver: Groups has %d elements but the operator has %d columns", len(o.Groups), count)
		}
		if i := slices.IndexFunc(o.Groups, func(g int) bool { return g < 0 || g >= count }); i >= 0 {
			return fmt.Errorf("solver: Groups[%d] is %d: number the groups from 0 to at most %d", i, o.Groups[i], count-1)
		}
		count, unit = slices.Max(o.Groups)+1, "groups of columns"
	}
	if o.Weights == nil {
		return nil
	}
	if i := slices.IndexFunc(o.Weights, func(w float64) bool { return w <= 0 }); i >= 0 {
		return fmt.Errorf("solver: Weights[%d] is %v: weights must be positive; "+
			"give a small one to a column that should be nearly free", i, o.Weights[i])
	}
	return checkVector("Weights", o.Weights, count, unit)
}

func (o Options) checkMethod(form pareto.Form) error {
	switch o.Method {
	case "", Tuned:
		return nil
	case NestaLasso, NestaLassoK, Nesterov:
		if form == pareto.Lambda {
			return fmt.Errorf("solver: method %q does not solve the penalised problem; use %q", o.Method, Tuned)
		}
		return nil
	}
	return fmt.Errorf("solver: unknown method %q; use %q, %q, %q or %q",
		o.Method, Tuned, NestaLasso, NestaLassoK, Nesterov)
}

func dims(a Operator) (m, n int, err error) {
	if a == nil {
		return 0, 0, errors.New("solver: the operator is nil")
	}
	if m, n = a.Dims(); m < 1 || n < 1 {
		return 0, 0, fmt.Errorf("solver: the operator is %d×%d: it needs a row and a column", m, n)
	}
	return m, n, nil
}

func checkNumber(name string, v float64) error {
	if !(v >= 0) || math.IsInf(v, 0) {
		return fmt.Errorf("solver: %s is %v: it must be finite and not negative", name, v)
	}
	return nil
}

func checkVector(name string, x []float64, want int, unit string) error {
	if len(x) != want {
		return fmt.Errorf("solver: %s has %d elements but the operator has %d %s", name, len(x), want, unit)
	}
	if i := firstNotFinite(x); i >= 0 {
		return fmt.Errorf("solver: %s[%d] is %v", name, i, x[i])
	}
	return nil
}

func firstNotFinite(x []float64) int {
	return slices.IndexFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}
