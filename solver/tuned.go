package solver

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/sparse/homotopy"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// equilibrateAt is the iteration after which the columns' lengths are estimated.
// An easy problem is solved by then, and saves those products.
const equilibrateAt = 40

// tuned runs the tuned form of PARNES. Gradient steps crawl on ill-conditioned
// columns, and there are two cures. Columns of very different lengths are
// rescaled. And a problem that has cost about as much as its exact solution
// would, and is still open, gets that solution.
func tuned(mon *pareto.Monitor[float64], a Operator, b, x []float64, grouped bool) {
	m, n := a.Dims()
	between := func(x []float64) (restart bool) {
		switch done := mon.Iterations(); {
		case done == equilibrateAt && !linop.HasOrthonormalRows[float64](a):
			return mon.Equilibrate(x)
		case done == 200+2*min(m, n) && !grouped:
			homotopy.Finish(mon, b, x)
		}
		return false
	}
	pareto.New(a, nil).Run(mon, x, between)
}
