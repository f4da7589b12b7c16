package rival

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// An Operator is the matrix A.
type Operator = linop.Operator[float64]

// A loop improves x, for the parameter of its form, until the run is stopped.
// It may use x as scratch space: its results are the points that it visits.
type loop func(s *run, x []float64, parameter float64)

// A Method is one of the rivals.
type Method struct {
	// Name is the method's name on the command line.
	Name string
	// Form is the problem that the method was published for.
	Form pareto.Form
	// SelfStopping methods end a Trace by a test of their own, short of the optimum.
	SelfStopping bool

	loop loop
	// lasso is set if the method also solves that form directly.
	lasso loop
	// inverts is set if the method solves linear systems in A Aᵀ.
	inverts bool
}

// Methods returns the rivals in the order of the paper's tables.
func Methods() []Method {
	return []Method{
		{Name: "nesta", Form: pareto.Sigma, loop: nesta{stages: 1}.loop, inverts: true, SelfStopping: true},
		{Name: "nesta-ct", Form: pareto.Sigma, loop: nesta{stages: 4}.loop, inverts: true, SelfStopping: true},
		{Name: "gpsr", Form: pareto.Lambda, loop: gpsr{stages: 1}.loop},
		{Name: "gpsr-ct", Form: pareto.Lambda, loop: gpsr{stages: 40}.loop},
		{Name: "sparsa", Form: pareto.Lambda, loop: sparsa},
		{Name: "spgl1", Form: pareto.Sigma, loop: spgl1, lasso: spg},
		{Name: "fista", Form: pareto.Lambda, loop: fista},
		{Name: "fpc-as", Form: pareto.Lambda, loop: fpcAS{directions: newLBFGS}.loop},
		{Name: "fpc-as-cg", Form: pareto.Lambda, loop: fpcAS{directions: newCG}.loop},
		{Name: "fpc", Form: pareto.Lambda, loop: fpc},
		{Name: "fpc-bb", Form: pareto.Lambda, loop: fpcBB},
		{Name: "bregman", Form: pareto.Sigma, loop: bregman, SelfStopping: true},
		{Name: "c-salsa", Form: pareto.Sigma, loop: csalsa, inverts: true},
	}
}

// Lookup returns the method with the given name.
func Lookup(name string) (Method, bool) {
	for _, m := range Methods() {
		if m.Name == name {
			return m, true
		}
	}
	return Method{}, false
}

// A Visitor sees an iterate x and its residual r = b − Ax, which it must leave
// alone, and returns false to stop the method.
type Visitor func(x, r []float64) bool

// Trace runs the method from zero with the settings of the paper's
// experiments, and returns the last point visited. The parameter is that of
// m.Form. It panics unless a declares orthonormal rows, as those settings
// assume.
func (m Method) Trace(a Operator, b []float64, parameter float64, visit Visitor) []float64 {
	if !linop.HasOrthonormalRows(a) {
		panic("rival: Trace needs orthonormal rows")
	}
	_, n := a.Dims()
	s := &run{a: a, b: b, gram: identityGram{}, published: true, visitor: visit}
	m.loop(s, make([]float64, n), parameter)
	return s.last
}
